"""One experiment file for each results figure of the five papers."""

from pathlib import Path

from ...support.settings import nearest_key

PAPERS = ("cohepnc", "gjcnc", "acnc", "hpnc", "udc")


def find_experiments(name: str | None = None) -> list[Path]:
    """All files, a paper's, or one by its name or path."""
    if name and name.lower().endswith(".toml"):
        return [Path(name)]

    def place(path: Path) -> tuple[int, int]:
        paper, figure = path.stem.split("-")
        return PAPERS.index(paper), int(figure)

    paths = sorted(Path(__file__).parent.glob("*.toml"), key=place)
    chosen = [path for path in paths if name in (None, path.stem, path.stem.split("-")[0])]
    if name is not None and not chosen:
        nearest = nearest_key(name, [*PAPERS, *(path.stem for path in paths)])
        raise ValueError(f"unknown experiment {name!r:.40}; the nearest is {nearest!r}")
    return chosen
