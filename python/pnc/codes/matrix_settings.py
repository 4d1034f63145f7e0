"""What a matrix file does not say, as settings of schemes, profiles and commands."""

import re
from dataclasses import dataclass, fields
from typing import Any

from ..support.settings import setting
from .matrix_file import FORMS, MAX_SIZE

LIFTING_HELP = "The size of the circulants, for a matrix file of shifts that lacks it."
N_HELP = "The code's length, for a matrix file of addresses."
FORM_HELP = "Of a matrix file that could have two."
POSITIONS = ("auto", "triangular")


@dataclass(frozen=True, kw_only=True)
class MatrixSettings:
    lifting: int | None = setting(None, LIFTING_HELP)
    lifted_from: int | None = setting(None, "The size that its shifts are to be scaled down from.")
    n: int | None = setting(None, N_HELP)
    form: str = setting("auto", FORM_HELP, FORMS)
    punctured: str = setting("", "Its columns that are not sent, from 0, such as 0-103,200.")
    positions: str = setting(
        "auto", "Of its message: first where it can be, or as before release 3.0.", POSITIONS
    )

    def matrix_options(self) -> dict[str, Any]:
        """As arguments of `LdpcCode.from_file` and `make_code`."""
        return {key: getattr(self, key) for key in MATRIX_KEYS}


MATRIX_KEYS = tuple(field.name for field in fields(MatrixSettings))
DESCRIBING_KEYS = tuple(key for key in MATRIX_KEYS if key != "positions")
"""Those that make no sense without a matrix file. A named code has positions of its own."""


def parse_columns(text: str) -> list[int]:
    """Numbers and inclusive ranges.

    >>> parse_columns("0-2, 7")
    [0, 1, 2, 7]
    """
    columns: list[int] = []
    for part in text.split(",") if text.strip() else []:
        match = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:-\s*([0-9]{1,9})\s*)?", part)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise ValueError(f"punctured must list columns as in 0-103,200, unlike {part!r:.40}")
        span = range(int(match[1]), int(match[2] or match[1]) + 1)
        if len(columns) + len(span) > MAX_SIZE:
            raise ValueError(f"punctured lists more columns than the limit of {MAX_SIZE}")
        columns += span
    return columns
