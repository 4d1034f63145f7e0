"""How many cells an end is likely to want by the time that a grant reaches it."""

from dataclasses import dataclass


@dataclass
class Appetite:
    """Of one flow."""

    backlog: int = 0
    habit: int = 0
    """The cells that it is likely to want again."""

    def note(self, cells: int, backlog: int) -> None:
        """From a burst with so many of its cells."""
        self.backlog = backlog
        # A lost segment may not fit beside the status, so any backlog earns another cell.
        self.habit = cells + max(1, cells // 2) if backlog else cells // 2

    def wish(self, granted: int) -> int:
        """`granted` are the cells of slots that have been planned since that burst."""
        return max(self.habit, self.backlog - granted)
