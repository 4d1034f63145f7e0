"""GNU Radio blocks. Bits are unpacked, one a byte, and any frame size streams."""

from ..support.optional import require_gnuradio
from ..support.paths import submodules_on_demand

require_gnuradio("a block")
__getattr__ = submodules_on_demand(__name__)
