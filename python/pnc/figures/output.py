"""Saving figures."""

import io
from pathlib import Path

from matplotlib.figure import Figure

from ..files import write_whole

FORMATS = ("png", "svg", "pdf")


def figure_format(path: Path) -> str:
    if (suffix := path.suffix.lower().lstrip(".")) not in FORMATS:
        raise ValueError(f"the name of a figure must end in .png, .svg or .pdf, unlike {path}")
    return suffix


def save_figure(figure: Figure, path: Path) -> None:
    image = io.BytesIO()
    figure.savefig(image, format=figure_format(path), dpi=120)
    write_whole({path: image.getvalue()})
