"""Outer-loop link adaptation: one offset of the SNR, which holds a target of frame errors."""

TARGET = 0.03
"""The share of frames that may lose cells although their SNR promised that they would not."""
_STEP_UP = 0.5
"""dB for such a frame, which is about one rung. Each clean frame steps back by so much less that
the offset stands still at the target."""
_MOSTLY_LOST_WEIGHT = 3
"""A frame that is mostly lost shows an offset far too small, and counts as so many."""
_FIRST_STEP_DOWN = 0.05
"""Until a frame is lost, the offset falls this fast, so that a new link is up to speed soon."""
_FIRST, _LEAST, _MOST = 0.3, -0.2, 20.0
"""In dB. Below the least, the next rung up fails outright, and trying it would only cost frames."""
_FORGETTING = 0.01
"""The share by which an offset not in use returns to the first, so that it is tried again."""


class OuterLoop:
    """`offset` is the dB by which a link is taken to be worse than it measures."""

    def __init__(self) -> None:
        self.offset = _FIRST
        self._step_down = _FIRST_STEP_DOWN

    def on_frame(self, share_lost: float) -> None:
        if share_lost:
            weight = _MOSTLY_LOST_WEIGHT if share_lost > 0.5 else 1
            step, self._step_down = _STEP_UP * weight, _STEP_UP * TARGET / (1 - TARGET)
            if self.offset < _FIRST:
                # One rung too many was tried. A long step back would give up the one that worked,
                # so the way down takes longer instead.
                step, self._step_down = _STEP_UP, self._step_down / weight
        else:
            step = -self._step_down
        self.offset = min(max(self.offset + step, _LEAST), _MOST)

    def rest(self) -> None:
        """For a frame that went another way."""
        if self.offset > _FIRST:
            self.offset -= _FORGETTING * self.offset
