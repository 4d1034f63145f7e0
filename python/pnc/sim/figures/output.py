"""What all figures share: the page, users' text, and saving."""

import io
import math
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...support.decoding import one_line
from ...support.files import write_whole

FORMATS = ("png", "svg", "pdf")

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
MARKERS = "osD^xP*<>"


class NotebookFigure(Figure):
    """A notebook shows it, though pyplot does not know it."""

    def _repr_png_(self) -> bytes:
        return _image(self, "png")


def plain(text: str, width: int = 90) -> str:
    """A user's text, kept from being read as mathematics or from swamping the page."""
    return textwrap.fill(one_line(text[: 3 * width]), width).replace("$", r"\$")


def new_figure(title: str, panels: int) -> tuple[Figure, list[Axes]]:
    columns = panels if panels <= 3 else 2 if panels == 4 else 3
    rows = math.ceil(panels / columns)
    figure = NotebookFigure(
        figsize=(6.8 if panels == 1 else 5.4 * columns, 5.4 * rows), layout="constrained"
    )
    figure.suptitle(plain(title, 70 * columns))
    grid = [figure.add_subplot(rows, columns, place + 1) for place in range(panels)]
    for axes in grid:
        axes.grid(alpha=0.35)
        axes.grid(which="minor", alpha=0.1)
    return figure, grid


def add_legend(axes: Axes, handles: Sequence[Any]) -> None:
    """Below the axes, where it hides no point."""
    # One column would squash the axes, so all but very long labels wrap to fit two.
    columns, width = (1, 60) if max(len(each.get_label()) for each in handles) > 90 else (2, 38)
    labels = [plain(handle.get_label(), width) for handle in handles]
    # Matplotlib would drop a label that starts with an underscore.
    legend = axes.legend(
        handles,
        ["."] * len(labels),
        loc="upper center",
        bbox_to_anchor=(0.5, -0.13),
        ncols=columns,
        frameon=False,
        fontsize="small",
        handlelength=3,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)


def figure_format(path: Path) -> str:
    if (suffix := path.suffix.lower().lstrip(".")) not in FORMATS:
        raise ValueError(f"the name of a figure must end in .png, .svg or .pdf, unlike {path}")
    return suffix


def _image(figure: Figure, format: str) -> bytes:
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        figure.savefig(image, format=format, dpi=120)
    return image.getvalue()


def save_figure(figure: Figure, path: Path) -> None:
    write_whole({path: _image(figure, figure_format(path))})
