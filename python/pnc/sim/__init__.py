"""Monte Carlo simulation on the same kernels as the blocks."""

from .coded import Cohepnc, P2p
from .scheme import Scheme

SCHEMES: dict[str, type[Scheme]] = {scheme.name: scheme for scheme in (Cohepnc, P2p)}
