"""H-PNC as blocks. All take one `pnc.Hpnc`; `set_link` changes its lambdas while they run.

A flow without bits, as in the baselines, has no port.
"""

from collections.abc import Callable

from .. import _native
from ..hpnc.configuration import Hpnc
from ..relaying.broadcast import ENDS, native_end
from ..support import checks
from .coding import LENGTH_KEY, encoder, mapper
from .hierarchy import BIT, COMPLEX, Hierarchy


def _checked(link: Hpnc) -> Hpnc:
    return checks.instance("link", link, Hpnc)


class hierarchical_mapper(Hierarchy):
    """An end's transmitter. Inputs: the bits for the other end and, at A, those for the relay."""

    def __init__(self, link: Hpnc, end: str, length_key: str = LENGTH_KEY) -> None:
        self._is_a = checks.choice("end", end, ENDS) == "a"
        layered = self._is_a and _checked(link).words["ar"] > 0
        super().__init__("pnc_hierarchical_mapper", [BIT] * (1 + layered), [COMPLEX])
        self._mapper = mapper(self._points(link), link.n)
        chain = [encoder(link.code), self._mapper] if link.code else [self._mapper]
        if layered:
            chain.insert(0, _native.hpnc_layers(link._format))
            self.connect((self, 1), (chain[0], 1))
        self.connect(self, *chain, self)
        self.set_length_key(length_key)

    def _points(self, link: Hpnc) -> checks.Samples:
        return _checked(link).points_a if self._is_a else _checked(link).points_b

    def set_link(self, link: Hpnc) -> None:
        self._mapper.set_modulation(self._points(link))


class _Receiver:
    """The setters of both receivers."""

    _link: Hpnc
    _noise_var: float
    _configure: Callable[[_native.HpncFormat, float], None]

    def set_link(self, link: Hpnc) -> None:
        self._configure(_checked(link)._format, self._noise_var)
        self._link = link

    def set_noise_var(self, noise_var: float) -> None:
        self._noise_var = checks.positive("noise_var", noise_var)
        self.set_link(self._link)


class hpnc_relay(_Receiver, _native.hpnc_relay):
    """Inputs: y, h_a, h_b and the bits for A. Outputs: the broadcast and the bits from A."""

    def __init__(self, link: Hpnc, noise_var: float = 1.0, length_key: str = LENGTH_KEY) -> None:
        super().__init__(_checked(link)._format, checks.positive("noise_var", noise_var))
        self._link, self._noise_var = link, noise_var
        self.set_length_key(length_key)


class hpnc_demapper(_Receiver, _native.hpnc_demapper):
    """Inputs: y, h and the bits sent to the other end. Outputs: the other end's bits and, at A,
    the relay's; as float LLRs if `soft`."""

    def __init__(
        self,
        link: Hpnc,
        end: str,
        soft: bool = False,
        noise_var: float = 1.0,
        length_key: str = LENGTH_KEY,
    ) -> None:
        self._link, self._noise_var = link, checks.positive("noise_var", noise_var)
        super().__init__(_checked(link)._format, native_end(end), bool(soft), self._noise_var)
        self.set_length_key(length_key)
