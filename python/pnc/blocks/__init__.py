"""GNU Radio blocks. Bits are unpacked, one a byte, and any frame size streams."""

from ..support.paths import submodules_on_demand

__getattr__ = submodules_on_demand(__name__)
