"""Cancellation with a rate for each end: during one end's turn the other sends on top, slowly.

A's turn begins the slot and B's ends it. The relay decodes each overlay with the turn under it as
noise, takes it away, and then has the turn alone. B rotates all its symbols.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from ....relaying.broadcast import other_end
from ....support.checks import Samples
from ..wire.messages import Control
from ..wire.rungs import Rung
from .cell_decoder import Cells, RungDecoder
from .modulation import modulate
from .overlay_llrs import overlay_llrs


def _places(end: str, control: Control) -> tuple[slice, slice]:
    """Of its turn and of its overlay, among the slot's symbols."""
    assert control.stack
    span, turn = control.stack.span, control.rung.symbols(control.units)
    overlay = control.stack.overlay.symbols(control.stack.cells)
    if end == "a":
        return slice(0, turn), slice(span - overlay, span)
    return slice(span - turn, span), slice(0, overlay)


def overlaid_symbols(end: str, control: Control, cells: Sequence[bytes]) -> Samples:
    """The first `control.units` cells are those of its turn."""
    assert control.stack
    (turn, overlay), units = _places(end, control), control.units
    symbols = np.zeros(control.stack.span, np.complex64)
    symbols[turn] = modulate(control.rung, end, cells[:units], units)
    if control.stack.cells:
        symbols[overlay] = modulate(control.stack.overlay, end, cells[units:], control.stack.cells)
    return symbols


def decode_overlaid(
    decoder: RungDecoder, controls: Mapping[str, Control], y: Samples, gains: Mapping[str, Samples]
) -> Cells:
    """`parts` has each end's turn and its overlay, and one end may be missing."""
    places = {end: _places(end, control) for end, control in controls.items()}
    rest, overlays = y.copy(), {end: Cells() for end in controls}
    for end, control in controls.items():
        if control.stack and control.stack.cells:
            rung, count, (_, place) = control.stack.overlay, control.stack.cells, places[end]
            under, h_under = _under(other_end(end), place, controls, gains)
            h = gains[end][place]
            llrs = overlay_llrs(under.modulations[0], rung.modulations[0], y[place], h_under, h)
            overlays[end] = decoder.from_llrs(rung, count, llrs)
            heard = modulate(rung, end, overlays[end].decoded, count)
            heard *= h
            rest[place] -= heard
    cells = Cells()
    for end, control in sorted(controls.items()):
        place, _ = places[end]
        turn = decoder.alone(control.rung, end, control.units, rest[place], gains[end][place])
        cells.parts[end] = turn, overlays[end]
        cells.extend(turn)
        cells.extend(overlays[end])
    return cells


def _under(
    end: str, place: slice, controls: Mapping[str, Control], gains: Mapping[str, Samples]
) -> tuple[Rung, Samples]:
    """This end's rung, and its gains at that place, which are zero outside its turn."""
    if end not in controls:
        return controls[other_end(end)].rung, np.zeros(place.stop - place.start, np.complex64)
    (turn, _), h = _places(end, controls[end]), gains[end][place].copy()
    h[: max(0, turn.start - place.start)] = 0
    h[max(0, turn.stop - place.start) :] = 0
    return controls[end].rung, h
