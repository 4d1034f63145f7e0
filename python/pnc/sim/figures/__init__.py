"""Figures, drawn with Matplotlib and without a screen."""

from pathlib import Path
from typing import Any

from ...support.files import StrPath
from ..result import Result


def plot(result: Result, path: StrPath | None = None) -> Any:
    """Draws a result as `pnc plot` does, and returns the Matplotlib figure. A `path` that ends in
    .png, .svg or .pdf also saves it, in place of any such file."""
    # Matplotlib is slow to import, and most users of the package never draw.
    from .curves import draw_result
    from .output import save_figure

    figure = draw_result(result)
    if path is not None:
        save_figure(figure, Path(path))
    return figure
