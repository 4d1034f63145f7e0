"""What has become of every rung that the link has used."""

from dataclasses import dataclass
from typing import Any

from ..parts.rate_control import Outcome

_PARTS = {"": "", "turn": " overlaid", "overlay": " on top"}


@dataclass
class _Row:
    frames: int = 0
    bad_frames: int = 0
    shares_lost: float = 0
    last_used: float = 0


class RungStatistics:
    def __init__(self) -> None:
        self._rows: dict[tuple[str, str, str], _Row] = {}

    def add(self, outcome: Outcome, seconds: float) -> None:
        rung = f"{outcome.rung}{_PARTS[outcome.part]}"
        row = self._rows.setdefault((outcome.direction, outcome.ends, rung), _Row())
        row.frames += 1
        row.bad_frames += outcome.share_lost > 0
        row.shares_lost += outcome.share_lost
        row.last_used = seconds

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "direction": direction,
                "ends": ends,
                "rung": rung,
                "frames": row.frames,
                "bad_frames": row.bad_frames,
                "share_lost": round(row.shares_lost / row.frames, 4),
                "last_used": round(row.last_used, 3),
            }
            # Another thread may ask, so the rows are copied in one step.
            for (direction, ends, rung), row in sorted(self._rows.copy().items())
        ]
