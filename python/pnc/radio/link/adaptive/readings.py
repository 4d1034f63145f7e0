"""What the relay tells its policy, its monitor and its status of an uplink."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ....relaying.broadcast import other_end
from ..node import Frame
from ..parts.rate_control import Outcome
from ..phy.cell_decoder import Cells
from ..phy.modulation import rotation
from ..policy.alignment import Sighting
from ..policy.phase_watch import PhaseWatch
from ..wire.messages import Slot
from ..wire.rungs import Rung
from .uplink import Uplink

Readings = dict[str, Any]


def sighting(uplink: Uplink, end: str, window: int) -> Sighting:
    """`window` is the first sample that the receiver took, counted from the slot's start."""
    control, reception = uplink.controls[end], uplink.reception
    undone = uplink.layout.waveform.delay(window - control.shift)
    response = reception.arrivals[end].response * undone * 10 ** (control.attenuation / 20)
    return Sighting(response, reception.noise, control.shift, control.held_grid)


def outcomes(uplink: Uplink, cells: Cells) -> Iterator[Outcome]:
    ends = "".join(sorted(uplink.controls))
    # Without its partner's head, a burst meets the partner's data as noise.
    if uplink.control.is_together != (ends == "ab"):
        return
    if not cells.parts:
        yield Outcome("uplink", ends, uplink.control.rung, cells.share_lost)
    for end, (turn, overlay) in cells.parts.items():
        control = uplink.controls[end]
        if control.stack and control.stack.cells:
            yield Outcome("uplink", end, control.stack.overlay, overlay.share_lost, "overlay")
        # Under an overlay that could not be taken away, a turn had no chance.
        if not cells.parts[other_end(end)][1].bad:
            yield Outcome("uplink", end, control.rung, turn.share_lost, "turn")


def frame_of(uplink: Uplink, cells: Cells) -> Frame:
    count = len(cells.good) + len(cells.sums)
    frame = Frame(uplink.reception, uplink.data, uplink.rung_name, count, cells.bad, cells.bits)
    if stack := uplink.control.stack:
        return replace(frame, sums=cells.positions, bits_a_symbol=cells.bits / stack.span)
    if len(uplink.controls) < 2:
        return frame
    return replace(
        frame,
        modulations=tuple(map(str, uplink.control.rung.modulations)),
        maps=dict(cells.maps),
        rotation=rotation if uplink.controls["b"].is_rotated else None,
    )


def show_uplink(readings: Readings, slots: Sequence[Slot], is_loaded: bool) -> None:
    a, b = slots
    readings.pop("overlay", None)
    if a.rung.is_paired:
        mode = "aligned" if a.rung.is_aligned else "hpnc" if a.rung.layer else "pnc"
        readings |= {"mode": mode, "rung": str(a.rung), "rotated": a.is_rotated}
    elif a.stack and b.stack:
        names = (str(stack.overlay) if stack.cells else "none" for stack in (a.stack, b.stack))
        readings |= {"mode": "overlay", "rung": f"{a.rung}, {b.rung}", "overlay": ", ".join(names)}
    else:
        readings |= {"mode": "turns" if is_loaded else "idle", "rung": f"{a.rung}, {b.rung}"}
    if a.rung.spread:
        readings["lambda1"] = a.rung.spread


def show_downlink(readings: Readings, rung: Rung) -> None:
    readings["downlink"] = str(rung)
    if rung.spread:
        readings["lambda2"] = rung.spread


def show_phase(readings: Readings, watch: PhaseWatch) -> None:
    readings["phase"] = watch.state.value
    if watch.phase_error is not None:
        readings["phase_error"] = round(watch.phase_error, 1)
