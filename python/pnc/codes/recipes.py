"""Ready codes, most from `pnc design`. Stored results rely on them as they are."""

from collections.abc import Mapping
from dataclasses import dataclass

from .family import FAMILY


@dataclass(frozen=True)
class Recipe:
    rate: float
    k: int
    degrees: Mapping[int, float]


@dataclass(frozen=True)
class GraphRecipe:
    k: int
    punctured: int
    rows: tuple[str, ...]


class QcRecipe(GraphRecipe):
    """For a `QcCode`."""


RECIPES: dict[str, Recipe | GraphRecipe] = {
    "ldpc-0.188": Recipe(0.188, 188, {2: 0.624, 3: 0.169, 4: 0.091, 5: 0.045, 12: 0.072}),
    "ldpc-0.25": Recipe(0.25, 250, {2: 0.586, 3: 0.194, 4: 0.06, 5: 0.081, 12: 0.079}),
    "ldpc-0.4": Recipe(0.4, 400, {2: 0.536, 3: 0.19, 4: 0.131, 5: 0.041, 12: 0.102}),
    "ldpc-1/3": Recipe(1 / 3, 4096, {2: 0.555, 3: 0.191, 4: 0.104, 5: 0.057, 12: 0.093}),
    # For the joint decoder of G-JCNC, which gains from more columns of degree 2 than one link does.
    "ldpc-joint-0.188": Recipe(0.188, 188, {2: 0.8, 3: 0.12, 6: 0.08}),
    "ldpc-joint-0.25": Recipe(0.25, 250, {2: 0.74, 3: 0.17, 6: 0.09}),
    "ldpc-relay": GraphRecipe(
        4096,
        1,
        (
            "0101110100001000000000000",
            "2010001011000000000000000",
            "2010001001100000000000000",
            "0111111110111000000000000",
            "0101110101010000000000000",
            "1000101100000100000000000",
            "2000000001010000100000000",
            "1010100001000001000000000",
            "1010010100000010000000000",
            "1100001001000000010000000",
            "1000001001001000001000000",
            "1001001001000000000100000",
            "1010011000000000000010000",
            "2010000000001000000001000",
            "2001100000000000000000100",
            "1000000101000000000000010",
            "2100010000000000000000001",
        ),
    ),
}
NAMED_CODES = RECIPES | {
    name: QcRecipe(k, 1, tuple(rows.split())) for name, (k, rows) in FAMILY.items()
}
