"""Monte Carlo simulation on the same kernels as the blocks."""

from ..support.paths import submodules_on_demand
from .scheme import Frame, Scheme
from .schemes.baselines import Analog, EndToEnd, FourSlot, ThreeSlot
from .schemes.coded import Acnc, Cnc1, Cnc2, Cohepnc, Gjcnc, P2p, Sjcnc, TwoWayScheme
from .schemes.hpnc import HpncScheme
from .schemes.lattice import LatticeScheme
from .schemes.udc import Classical, UdcScheme

SCHEMES: dict[str, type[Scheme]] = {
    scheme.name: scheme
    for scheme in (
        *(Cohepnc, Acnc, Cnc1, Cnc2, Gjcnc, Sjcnc, HpncScheme, UdcScheme, Classical, P2p),
        *(FourSlot, ThreeSlot, Analog, EndToEnd, LatticeScheme),
    )
}

__getattr__ = submodules_on_demand(__name__)

__all__ = [
    "SCHEMES",
    "Acnc",
    "Analog",
    "Classical",
    "Cnc1",
    "Cnc2",
    "Cohepnc",
    "EndToEnd",
    "FourSlot",
    "Frame",
    "Gjcnc",
    "HpncScheme",
    "LatticeScheme",
    "P2p",
    "Scheme",
    "Sjcnc",
    "ThreeSlot",
    "TwoWayScheme",
    "UdcScheme",
]
