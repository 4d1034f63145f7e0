"""A user's parts behind checks. One that raises, or answers nonsense, ends the node by name."""

import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ....relaying.relay import RelayDecoded
from ....support import checks
from ....support.checks import Floats
from ..wire.messages import LONGEST_SEGMENT, MOST_OWN, MOST_UNITS
from ..wire.rungs import OVERLAYS, USUAL_NUMBERING, Numbering, Rung, Shape
from .pair_decoder import PairDecoder, PairWords
from .rate_control import Measurement, Outcome, RateControl, Rates
from .scheduler import Demand, Grant, Scheduler, overlaid_span

KINDS = {"rate_control": RateControl, "scheduler": Scheduler, "pair_decoder": PairDecoder}


class PartFailed(RuntimeError):
    """Its `__cause__` is what the part raised, or what was wrong with its answer."""


@dataclass(frozen=True)
class Parts:
    """None stands for our own."""

    rate_control: RateControl | None = None
    scheduler: Scheduler | None = None
    pair_decoder: PairDecoder | None = None

    def __post_init__(self) -> None:
        for name, kind in KINDS.items():
            if (part := getattr(self, name)) is not None and not isinstance(part, kind):
                raise ValueError(
                    f"{name} must be an instance of a pnc.{kind.__name__}, not {part!r:.60}"
                )


class _Checked:
    def __init__(self, kind: str, part: Any, numbering: Numbering = USUAL_NUMBERING) -> None:
        self._kind, self._part, self._numbering = kind, part, numbering

    @contextmanager
    def _in(self, method: str) -> Iterator[None]:
        try:
            yield
        except PartFailed:
            raise
        except Exception as error:
            name, cause = type(self._part).__name__, f"{type(error).__name__}: {error}"
            failure = f"the {self._kind} {name} failed in {method}: {cause}"
            raise PartFailed(failure + self._place_of(error, method)) from error

    def _place_of(self, error: Exception, method: str) -> str:
        """The last line that it passed in the method's file, since a command shows no traceback."""
        code = getattr(getattr(self._part, method), "__code__", None)
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if code and frame.filename == code.co_filename]
        return f" ({Path(code.co_filename).name}, line {lines[-1]})" if code and lines else ""

    def _check_numbered(self, *rungs: Rung | None) -> None:
        for rung in rungs:
            if rung is not None and rung not in self._numbering.numbers:
                raise ValueError(f"this link has no rung {rung!r}")


def _answer(value: Any, kind: type) -> Any:
    if not isinstance(value, kind):
        shown = repr(value) if len(repr(value)) <= 60 else f"a {type(value).__name__}"
        raise ValueError(f"it gave {shown} in place of a {kind.__name__}")
    return value


class CheckedRateControl(_Checked, RateControl):
    def measure(self, measurement: Measurement) -> None:
        with self._in("measure"):
            self._part.measure(measurement)

    def report(self, outcome: Outcome) -> None:
        with self._in("report"):
            self._part.report(outcome)

    def upset(self) -> None:
        with self._in("upset"):
            self._part.upset()

    def choose(self) -> Rates:
        with self._in("choose"):
            rates: Rates = _answer(self._part.choose(), Rates)
            self._check_numbered(*rates.uplink.values(), *rates.downlink.values(), *rates.pairs)
            self._check_numbered(rates.layered_uplink, rates.layered_downlink)
            if rates.aligned:
                raise ValueError("aligned is for the relay to fill in")
        return rates


class CheckedScheduler(_Checked, Scheduler):
    def grant(self, demand: Demand, rates: Rates) -> list[Grant]:
        with self._in("grant"):
            given = _answer(self._part.grant(demand, rates), list)
            grants = [_checked_grant(_answer(each, Grant)) for each in given]
            self._check_numbered(*(grant.rung for grant in grants))
            ends = "".join(grant.sender for grant in grants if grant.sender != "relay")
            if len(set(ends)) < len(ends):
                raise ValueError("an end is in two grants")
            _check_stacked(grants, rates)
        return grants


def _checked_grant(grant: Grant) -> Grant:
    """With rungs in place of their names."""
    sender = checks.choice("sender", grant.sender, ("a", "b", "ab", "relay"))
    rung, overlay, is_shared = Rung.named(grant.rung), Rung.named(grant.overlay), sender == "ab"
    if rung.is_paired != is_shared or (rung.layer and not is_shared):
        raise ValueError(f"the rung {rung} is not one for the sender {sender}")
    if overlay.is_paired or overlay.modulations[0] not in OVERLAYS:
        raise ValueError(f"an overlay is in {', '.join(OVERLAYS)}, and not {overlay}")

    most_units = min(MOST_UNITS, LONGEST_SEGMENT // rung.symbols(1))
    if sender == "relay":
        most_units = 4 * MOST_UNITS
    units = checks.whole(f"the units of {rung}", grant.units, int(is_shared), most_units)
    most_on_top = MOST_UNITS if sender in ("a", "b") else 0
    overlay_cells = checks.whole("overlay_cells", grant.overlay_cells, 0, most_on_top)
    most_own = min(units + overlay_cells, MOST_OWN) if sender == "a" else 0
    own = checks.whole("own", grant.own, 0, most_own)
    return Grant(sender, units, rung, own, overlay, overlay_cells)


def _check_stacked(grants: list[Grant], rates: Rates) -> None:
    by_sender = {grant.sender: grant for grant in grants if grant.units}
    if any(grant.overlay_cells for grant in grants):
        if not by_sender.keys() >= {"a", "b"}:
            raise ValueError("an overlay needs a turn of each end, with a unit or more")
        if overlaid_span(by_sender["a"], by_sender["b"]) > LONGEST_SEGMENT:
            raise ValueError(f"two turns with overlays may take {LONGEST_SEGMENT} symbols")
    if (shared := by_sender.get("ab")) and shared.rung.is_aligned:
        if rates.aligned is None or shared.rung != rates.aligned.rung:
            raise ValueError(f"the rung {shared.rung} is not that of rates.aligned")
        checks.whole(f"the units of {shared.rung}", shared.units, 1, rates.aligned.most_units)


class CheckedPairDecoder(_Checked, PairDecoder):
    def decode(self, words: PairWords) -> Sequence[RelayDecoded | None]:
        with self._in("decode"):
            decoded = _answer(self._part.decode(words), list)
            if len(decoded) != words.seen.shape[1]:
                raise ValueError(f"it gave {len(decoded)} answers for {words.seen.shape[1]} words")
            return [None if each is None else self._checked(each, words) for each in decoded]

    @staticmethod
    def _checked(word: Any, words: PairWords) -> RelayDecoded:
        _answer(word, RelayDecoded)
        masks = words.maps[checks.choice("mapping", word.mapping, words.maps)]
        bits = checks.words("bits", word.bits, len(masks), words.code.k)
        if np.size(word.converged) != 1:
            raise ValueError("converged must be one bool for the whole word, as .all() gives it")
        return RelayDecoded(bits, word.iterations, bool(word.converged), word.mapping)

    def rate(
        self, shapes: tuple[Shape, ...], snrs_a: Floats, snrs_b: Floats, phases: Floats | None
    ) -> Floats:
        with self._in("rate"):
            rates = checks.numeric(
                "its answer", self._part.rate(shapes, snrs_a, snrs_b, phases), "iuf"
            )
            checks.shaped("its answer", rates, (len(snrs_a),), ())
            if not ((rates > -1e-3) & (rates < 1 + 1e-3)).all():
                raise ValueError(f"its answer must be from 0 to 1, not {rates!r:.60}")
        return np.broadcast_to(rates, len(snrs_a))
