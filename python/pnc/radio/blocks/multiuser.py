"""The uplink of up to eight users as blocks, for a `udc_relay`. Users count from 0."""

from collections.abc import Iterable

from ...blocks.coding import LENGTH_KEY
from ...support import checks
from ...support.checks import Samples
from ..ofdm.multiuser import MultiuserReceiver, multiuser_layout
from ..ofdm.receivers import Reception
from ..ofdm.waveform import Waveform
from .bursts import ModulatorBlock, ReceiverBlock, check_length, header_symbols


class multiuser_modulator(ModulatorBlock):
    """Every `frame_length` symbols become a burst of one of 2 to 8 `users`, and then `gap` zeros.
    The first sample is tagged with their number, under `length_key`. `numbered` is as for the
    `burst_modulator`."""

    def __init__(
        self,
        user: int,
        users: int,
        frame_length: int,
        gap: int = 8192,
        carriers: int = 64,
        prefix: int = 16,
        length_key: str = LENGTH_KEY,
        numbered: bool = False,
    ) -> None:
        length, header = check_length(frame_length), header_symbols(numbered)
        layout = multiuser_layout(Waveform(carriers, prefix), users, length, header)
        role = str(checks.whole("user", user, 0, len(layout.known) - 1))
        super().__init__("pnc_multiuser_modulator", layout, role, gap, length_key, numbered)


class multiuser_receiver(ReceiverBlock):
    """From samples to y and each user's gain, scaled so that N0 = 1.

    A user that is not heard in a burst has zero gains and no tags there.
    """

    _receiver: MultiuserReceiver

    def __init__(
        self,
        users: int,
        frame_length: int,
        carriers: int = 64,
        prefix: int = 16,
        length_key: str = LENGTH_KEY,
        numbered: bool = False,
    ) -> None:
        self._sizes = check_length(frame_length), header_symbols(numbered)
        layout = multiuser_layout(Waveform(carriers, prefix), users, *self._sizes)
        super().__init__("pnc_multiuser_receiver", layout, length_key, numbered)
        self.restart()

    def restart(self) -> None:
        super().restart()
        self._receiver = MultiuserReceiver(self._waveform, len(self._roles), *self._sizes)

    def _receive(self, chunk: Samples) -> Iterable[Reception]:
        for reception in self._receiver.feed(chunk):
            for role in sorted({*self._roles} - {*reception.arrivals}):
                self._warn_once(
                    f"user {role} was not heard in frame {self._frames}: it is silent, too weak, "
                    "off the carrier, or more than a prefix from the others",
                    subject=role,
                )
            yield reception
