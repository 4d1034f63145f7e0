"""Our rate control: it lists the rungs, and scores each by the goodput that it promises."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ....support.checks import Floats
from ..parts.pair_decoder import PairDecoder
from ..parts.rate_control import Link, Measurement, Outcome, Overlaid, RateControl, Rates
from ..phy.information import needed, single_rate
from ..phy.maps import MOST_JOINT_BITS
from ..phy.staged_decoder import StagedDecoder
from ..wire.messages import MOST_ATTENUATION
from ..wire.rungs import (
    LOWEST,
    PAIRS,
    SINGLES,
    Rung,
    Shape,
    bits_of,
    layered_pairs,
    layered_singles,
    rungs_of,
)
from .candidates import Candidate, best_candidate, best_of
from .estimate import FALL, FadeEstimate, SnrEstimate
from .outer_loop import OuterLoop
from .overlays import OverlayLadder

_UNSTEADY, _STEADYING = 0.25, 1.05
"""The steadiness after a fall, and its growth with each burst. It returns in some 15 cycles."""
_PREDICTABLE, _SHORTER = 0.4, 0.55
"""From this correlation on, fading is worth following, with cycles shorter by this factor."""
_CAUTION = 0.8
"""After a fall the SNRs rest on few bursts, so they count as up to so many dB lower."""
_INFORMATION_PER_DB = 0.02
"""Where the ends limit each other more than noise does, a lower SNR would change little. So a
pair's offset also takes this much information away."""
_DENSE_LOSS = 0.012
"""Of information: a sum with 16QAM has points so close that errors of the gains count."""
_WORTH_STEADY = 0.005
"""Of information. In a tie B rotates, which is safe if the phase moves."""
_LIGHT_HEADS = 0.72
"""The information of QPSK above which light heads are safe: about 4 dB on a flat channel."""
_LIGHT_CASES = 0.8
"""The share of the cases that must have it. A fade that takes a head takes the data anyway."""
_LEAN_OFFSET = 2.0
"""An outer loop that needs more dB than this meets something that more pilots may follow."""
_LEAN_WALK, _WALK_WEIGHT = 6e-5, 0.1
"""rad² a sample, beyond which the phase needs all pilots: at 1 MS/s, oscillators with a linewidth
of about 7 Hz. The second number is the weight of a burst in the average."""
_WIDEST_GAP = 10
"""dB by which the stronger end may arrive above the weaker. Its distortion rises with it."""
_REVIEW = 9
"""Bursts between two choices, unless something happens. Choosing takes some milliseconds."""
_LAYERED_AT_ONCE = 2
"""H-PNC's constellations are too many to be scored in every choice, so they take turns."""
_PROBE_SECONDS = 2
"""In turns, one slot is shared this often, to see whether the fade state would suit a map."""
_SECOND_PROBE_SECONDS = 0.2
"""One slot cannot show that the fade state holds, so a second follows as soon as it is heard."""
_DEALING = 5
"""Prime to the number of cases."""
_FASTEST_MAPPED = Rung(("qpsk", "qpsk"), "8/9")

Pair = tuple[Shape, ...]


class Ladder(RateControl):
    """Estimates each link's SNRs, lowers them by an outer loop's offset, and takes the best rungs.

    `pair_decoder` predicts its own rate. With `layers` it also chooses among H-PNC's rungs, of
    which a lambda fixes the constellation. With `overlays` it offers those too.
    """

    def __init__(
        self,
        lambda1: float | None = None,
        lambda2: float | None = None,
        pair_decoder: PairDecoder | None = None,
        layers: bool = False,
        overlays: bool = False,
    ) -> None:
        self._decoder, self._lambdas = pair_decoder or StagedDecoder(), (lambda1, lambda2)
        self._snrs: dict[Link, SnrEstimate] = {}
        self._fade = FadeEstimate()
        self._steady_gains: dict[Pair, float] = {}
        """In information, from the pair that was weighed longest ago."""
        self._link_loops: dict[Link, OuterLoop] = defaultdict(OuterLoop)
        self._pair_loops: dict[str, OuterLoop] = defaultdict(OuterLoop)
        self._overlays = OverlayLadder() if overlays else None
        self._layered_pairs: list[Pair] = []
        self._layered_singles: list[Pair] = []
        self._layered_up: dict[Pair, Candidate | None] = {}
        self._layered_down: dict[Pair, Candidate | None] = {}
        self._rates: Rates | None = None
        self._measurements, self._seconds, self._probed_at = 0, 0.0, 0.0
        self._steadiness, self._walk = 1.0, 0.0
        self._make_tables(PAIRS, [(name,) for name in SINGLES])
        if layers:
            self.prepare_layers()

    def prepare_layers(self) -> None:
        """From now on it chooses among H-PNC's rungs too."""
        self._layered_pairs = list(dict.fromkeys(layered_pairs(self._lambdas[0])))
        self._layered_singles = list(dict.fromkeys(layered_singles(self._lambdas[1])))
        self._make_tables(self._layered_pairs, self._layered_singles)
        self._rates = None

    def _make_tables(self, pairs: Iterable[Pair], singles: Iterable[Pair]) -> None:
        """They take a third of a second, which a running radio does not have."""
        snrs = np.zeros((1, 1))
        for pair in pairs:
            self._decoder.rate(pair, snrs, snrs, None)
        for (shape,) in singles:
            for end in "ab":
                _single_information(shape, end, snrs)

    def measure(self, measurement: Measurement) -> None:
        end, down = measurement.end, measurement.downlink
        up_estimate = self._snrs.setdefault(("uplink", end), SnrEstimate(measurement.uplink))
        down_estimate = self._snrs.setdefault(("downlink", end), SnrEstimate(down))
        fall = up_estimate.update(measurement.uplink, measurement.seconds)
        if fall and (down_estimate.usual - down).mean() < FALL:
            # The end measured a cycle earlier, so its downlink has most likely fallen as far.
            down = down - fall
        elif self._steadiness < 1.2 * _UNSTEADY:
            # It may have measured across the fall.
            down = np.minimum(down, down_estimate.usual)
        self._steadiness = min(1, self._steadiness * _STEADYING)
        if down_estimate.update(down, measurement.seconds) or fall:
            self.upset()
        if measurement.walk:
            self._walk += _WALK_WEIGHT * (measurement.walk - self._walk)
        if measurement.phases is not None:
            self._fade.update(measurement.phases, measurement.seconds)
        if end == "b":
            self._weigh_next_pair(has_news=measurement.phases is not None)
        self._measurements, self._seconds = self._measurements + 1, measurement.seconds
        is_due = self._measurements % _REVIEW == 0 or self._measurements < _REVIEW
        if is_due or up_estimate.is_fading or down_estimate.is_fading:
            self._rates = None

    def upset(self) -> None:
        self._steadiness, self._rates = _UNSTEADY, None

    def report(self, outcome: Outcome) -> None:
        rung, loop = outcome.rung, None
        if outcome.share_lost:
            self._rates = None
        if outcome.part and self._overlays:
            self._overlays.report(outcome)
        elif rung.is_paired:
            loop = self._pair_loops[_name_of(rung.modulations)]
        else:
            loop = self._link_loops[outcome.direction, outcome.ends]
        # A loss that the SNRs and the present offset explain says nothing new of that offset.
        if loop and (not outcome.share_lost or self._was_promised(outcome)):
            loop.on_frame(outcome.share_lost)
        if outcome.direction == "uplink" and outcome.part != "overlay":
            self._rest_others(outcome, loop)

    def _rest_others(self, outcome: Outcome, used: OuterLoop | None) -> None:
        others = [*self._pair_loops.values()]
        if outcome.rung.is_paired or outcome.part:
            others += [self._link_loops["uplink", end] for end in outcome.ends]
        for other in others:
            if other is not used:
                other.rest()
        if self._overlays and not outcome.part:
            self._overlays.rest()

    def _was_promised(self, outcome: Outcome) -> bool:
        rung = outcome.rung
        latest = {end: self._snrs[outcome.direction, end].latest[None] for end in outcome.ends}
        if rung.is_paired:
            information = self._pair_information(rung.modulations, latest)
        else:
            link = outcome.direction, outcome.ends
            information = self._link_information(link, rung.modulations[0], latest[outcome.ends])
        return bool(information[0] >= needed(rung.rate))

    def choose(self) -> Rates:
        if self._rates is None:
            self._rates = self._review()
        rates = self._rates
        steadiness = min(self._steadiness, _SHORTER if self._fades_slowly() else 1)
        if rates.steadiness != steadiness:
            rates = self._rates = replace(rates, steadiness=steadiness)
        if self._should_probe(rates):
            self._probed_at = self._seconds
            return replace(rates, must_pair=True)
        return rates

    def _fades_slowly(self) -> bool:
        correlations = [each.correlation for each in self._snrs.values() if each.is_fading]
        return sum(correlations) > _PREDICTABLE * len(correlations)

    def _should_probe(self, rates: Rates) -> bool:
        wait = _SECOND_PROBE_SECONDS if self._fade.is_promising else _PROBE_SECONDS
        if self._seconds < max(self._probed_at, self._fade.measured_at or 0) + wait:
            return False
        in_turns = sum(rung.symbols(2) for rung in rates.uplink.values())
        return in_turns > _FASTEST_MAPPED.symbols(1)

    def _review(self) -> Rates:
        rates = Rates(
            uplink={end: self._single(("uplink", end)) for end in "ab"},
            downlink={end: self._single(("downlink", end)) for end in "ab"},
            light_heads=[link for link in self._snrs if self._suits_light_heads(link)],
            is_fading=any(estimate.is_fading for estimate in self._snrs.values()),
            is_lean=self._suits_lean_pilots(),
        )
        if len(self._snrs) < 4:
            return rates
        of_a, of_b = np.broadcast_arrays(*(self._snrs["uplink", end].cases() for end in "ab"))
        # The two links fade apart, so their cases, which are sorted, are dealt out of step.
        cases = {"a": of_a, "b": of_b[np.arange(len(of_b)) * _DEALING % len(of_b)]}
        pairs = [best_candidate(pair, self._pair_information(pair, cases)) for pair in PAIRS]
        for pair in _next_few(self._layered_pairs, self._layered_up):
            self._layered_up[pair] = best_candidate(pair, self._pair_information(pair, cases))
        for kind in _next_few(self._layered_singles, self._layered_down):
            self._layered_down[kind] = self._layered_downlink(kind)
        best_up, best_down = (
            best_of(self._layered_up.values()),
            best_of(self._layered_down.values()),
        )
        unrotated = [rungs_of(pair)[0] for pair, gain in self._steady_gains.items() if gain]
        return replace(
            rates,
            pairs=[candidate.rung for candidate in pairs if candidate],
            unrotated=unrotated,
            attenuations=self._attenuations(),
            overlaid={} if rates.is_fading else self._overlaid(cases),
            layered_uplink=best_up.rung if best_up else None,
            layered_downlink=best_down.rung if best_down else None,
        )

    def _overlaid(self, snrs: dict[str, Floats]) -> dict[str, Overlaid]:
        if self._overlays is None:
            return {}
        less, caution = self._attenuations(), _CAUTION * (1 - self._steadiness)
        return self._overlays.choose({end: snrs[end] - less[end] - caution for end in "ab"})

    def _suits_lean_pilots(self) -> bool:
        if len(self._snrs) < 4 or any(estimate.is_fading for estimate in self._snrs.values()):
            return False
        offsets = [loop.offset for loop in self._link_loops.values()]
        return self._walk < _LEAN_WALK and max(offsets, default=0) < _LEAN_OFFSET

    def _suits_light_heads(self, link: Link) -> bool:
        is_enough = single_rate("qpsk", self._snrs[link].cases()) > _LIGHT_HEADS
        return bool(is_enough.mean() > _LIGHT_CASES)

    def _single(self, link: Link) -> Rung:
        if link not in self._snrs:
            return LOWEST
        cases = self._snrs[link].cases()
        best = best_of(
            best_candidate((name,), self._link_information(link, name, cases)) for name in SINGLES
        )
        return best.rung if best else LOWEST

    def _layered_downlink(self, kind: Pair) -> Candidate | None:
        links = [("downlink", end) for end in "ab"]
        at_a, at_b = (
            self._link_information(each, kind[0], self._snrs[each].cases()) for each in links
        )
        return best_candidate(kind, np.minimum(at_a, at_b))

    def _lowering(self, loop: OuterLoop) -> float:
        return loop.offset + _CAUTION * (1 - self._steadiness)

    def _link_information(self, link: Link, shape: Shape, snrs: Floats) -> Floats:
        return _single_information(shape, link[1], snrs - self._lowering(self._link_loops[link]))

    def _attenuations(self) -> dict[str, int]:
        gap = float((self._snrs["uplink", "a"].usual - self._snrs["uplink", "b"].usual).mean())
        excess = {"a": int(gap - _WIDEST_GAP), "b": int(-gap - _WIDEST_GAP)}
        return {end: min(max(each, 0), MOST_ATTENUATION) for end, each in excess.items()}

    def _arriving(self, pair: Pair, snrs: dict[str, Floats]) -> tuple[Floats, Floats]:
        less, lowering = self._attenuations(), self._lowering(self._pair_loops[_name_of(pair)])
        return snrs["a"] - less["a"] - lowering, snrs["b"] - less["b"] - lowering

    def _weigh_next_pair(self, has_news: bool) -> None:
        """What it gains if B does not rotate. That takes milliseconds, so the pairs take turns."""
        states, gains = self._fade.cases(), self._steady_gains
        uplinks = {end: self._snrs.get(("uplink", end)) for end in "ab"}
        snrs = {end: it.usual[None] for end, it in uplinks.items() if it and not it.is_fading}
        if not states or len(snrs) < 2:
            if gains:
                self._steady_gains, self._rates = {}, None
            return
        pairs = [*PAIRS[::-1], *self._layered_pairs]
        mapped = [pair for pair in pairs if sum(map(bits_of, pair)) <= MOST_JOINT_BITS]
        unweighed = [pair for pair in mapped if pair not in gains]
        if not unweighed and not has_news:
            return
        pair = unweighed[0] if unweighed else next(iter(gains))
        arriving = self._arriving(pair, snrs)
        rotated, gain = self._decoder.rate(pair, *arriving, None)[0], 1.0
        for phases in states:
            gain = min(gain, self._decoder.rate(pair, *arriving, phases)[0] - rotated)
            if gain <= _WORTH_STEADY:
                gain = 0
                break
        if bool(gains.pop(pair, 0)) != bool(gain):
            self._rates = None
        gains[pair] = gain

    def _pair_information(self, pair: Pair, snrs: dict[str, Floats]) -> Floats:
        """In each case."""
        loop, gain = self._pair_loops[_name_of(pair)], self._steady_gains.get(pair, 0)
        information = self._decoder.rate(pair, *self._arriving(pair, snrs), None) + gain
        if max(map(bits_of, pair)) > 2:
            information = information - _DENSE_LOSS
        return information - _INFORMATION_PER_DB * loop.offset


def _next_few(kinds: list[Pair], scored: dict[Pair, Candidate | None]) -> list[Pair]:
    """All at first. Later it takes those that were scored longest ago out of `scored`."""
    if not scored:
        return kinds
    oldest = list(scored)[:_LAYERED_AT_ONCE]
    for kind in oldest:
        del scored[kind]
    return oldest


def _single_information(shape: Shape, end: str, snrs: Floats) -> Floats:
    if isinstance(shape, str):
        return single_rate(shape, snrs)
    # Of a layered downlink, B needs the first layer alone.
    return single_rate(shape, snrs, bits_of(shape) // 2 if end == "b" else bits_of(shape))


def _name_of(pair: Pair) -> str:
    """The same for all lambdas."""
    return "-".join(map(str, pair))
