"""From a reception at the relay to words that have passed their CRCs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....relaying.plans import full_state_plan, relay_plan
from ....relaying.relay import RelayDecoded
from ....signals.constellations import constellation_pair
from ....support.checks import Bits
from ...ofdm.receivers import Reception
from ..parts.checked import CheckedPairDecoder
from ..parts.pair_decoder import PairDecoder, PairWords
from ..profile import Profile
from ..wire.version_1 import Content, WordFormat


@dataclass(frozen=True)
class Heard:
    content: Content
    words: Bits
    serials: dict[str, int]
    map_number: int = 0


class UplinkDecoder:
    def __init__(self, profile: Profile, pair_decoder: PairDecoder | None = None) -> None:
        points = constellation_pair(profile.modulations)
        self._maps, self._format = profile.maps, WordFormat(profile)
        self._profile, self._points = profile, points
        self._own = pair_decoder and CheckedPairDecoder("pair_decoder", pair_decoder)
        self._both = profile.joint_decoder(relay_plan(points, profile.mapping, profile.decoder))
        self._alone = {}
        for end, own in zip("ab", points, strict=True):
            masks = [1 << bit for bit in reversed(range(profile.words(end)))]
            plan = full_state_plan((own, np.zeros(1, np.complex64)), {1: masks})
            self._alone[end] = profile.joint_decoder(plan)

    def decode(self, reception: Reception) -> Heard | None:
        for content, number, masks, words in self._candidates(reception):
            if serials := self._format.check(words, masks):
                return Heard(content, words, serials, number)
        return None

    def _candidates(self, reception: Reception) -> Iterator[tuple[Content, int, list[int], Bits]]:
        """The decoder's own choice; under the rule "adaptive" the other maps; then either end's
        words alone."""
        if len(reception.arrivals) == 1:
            (end,) = reception.arrivals
            alone = self._alone[end].decode(reception.y, reception.gains(end), 0, 1)
            yield Content[end.upper()], 0, self._format.masks(end), alone.bits
            return
        out = self._decode_both(reception)
        if out is None:
            return
        yield Content.CODED, self._maps.number(out.mapping), self._maps.masks(out.mapping), out.bits
        if self._own or self._profile.decoder != "full":
            return
        for number, name in enumerate(self._maps.names, 1):
            if self._profile.mapping == "adaptive" and name != out.mapping:
                masks = self._maps.masks(name)
                yield Content.CODED, number, masks, self._both.decisions(masks)
        for end in "ab":
            masks = self._format.masks(end)
            yield Content[end.upper()], 0, masks, self._both.decisions(masks)

    def _decode_both(self, reception: Reception) -> RelayDecoded | None:
        seen = reception.y, reception.gains("a"), reception.gains("b")
        if not self._own:
            return self._both.decode(*seen, 1)
        words = PairWords(
            code=self._profile.built_code,
            modulations=(self._points[0], self._points[1]),
            maps={name: self._maps.masks(name) for name in self._maps.names},
            shapes=tuple(self._profile.modulations.split("-")),
            seen=np.array(seen)[:, None],
        )
        return self._own.decode(words)[0]
