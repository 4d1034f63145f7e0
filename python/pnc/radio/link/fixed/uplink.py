"""From a reception at the relay to words that have passed their CRCs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....relaying.plans import full_state_plan
from ....relaying.relay import PlannedDecoder, RelayDecoder
from ....signals.constellations import constellation_pair
from ....support.checks import Bits
from ...ofdm.receivers import Reception
from ..profile import Profile
from ..wire.version_1 import Content, WordFormat


@dataclass(frozen=True)
class Heard:
    content: Content
    words: Bits
    serials: dict[str, int]
    map_number: int = 0


class UplinkDecoder:
    def __init__(self, profile: Profile) -> None:
        code, points = profile.built_code, constellation_pair(profile.modulations)
        self._maps, self._format = profile.maps, WordFormat(profile)
        self._chooses = profile.decoder == "full"
        self._both = RelayDecoder(
            code, points, iterations=profile.iterations, decoder=profile.decoder
        )
        self._alone = {}
        for end, own in zip("ab", points, strict=True):
            masks = [1 << bit for bit in reversed(range(profile.words(end)))]
            plan = full_state_plan((own, np.zeros(1, np.complex64)), {1: masks})
            self._alone[end] = PlannedDecoder(code, plan, profile.iterations)

    def decode(self, reception: Reception) -> Heard | None:
        for content, number, masks, words in self._candidates(reception):
            if serials := self._format.check(words, masks):
                return Heard(content, words, serials, number)
        return None

    def _candidates(self, reception: Reception) -> Iterator[tuple[Content, int, list[int], Bits]]:
        """The decoder's own choice, then the other maps, then either end's words alone."""
        if len(reception.arrivals) == 1:
            (end,) = reception.arrivals
            out = self._alone[end].decode(reception.y, reception.gains(end), 0, 1)
            yield Content[end.upper()], 0, self._format.masks(end), out.bits
            return
        out = self._both.decode(reception.y, reception.gains("a"), reception.gains("b"), 1)
        yield Content.CODED, self._maps.number(out.mapping), self._maps.masks(out.mapping), out.bits
        if self._chooses:
            for number, name in enumerate(self._maps.names, 1):
                if name != out.mapping:
                    masks = self._maps.masks(name)
                    yield Content.CODED, number, masks, self._both.decisions(masks)
            for end in "ab":
                masks = self._format.masks(end)
                yield Content[end.upper()], 0, masks, self._both.decisions(masks)
