"""Ready degree distributions, from `pnc design code`. Stored results rely on them as they are."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Recipe:
    rate: float
    k: int
    degrees: Mapping[int, float]


RECIPES = {
    "ldpc-0.188": Recipe(0.188, 188, {2: 0.624, 3: 0.169, 4: 0.091, 5: 0.045, 12: 0.072}),
    "ldpc-0.25": Recipe(0.25, 250, {2: 0.586, 3: 0.194, 4: 0.06, 5: 0.081, 12: 0.079}),
    "ldpc-0.4": Recipe(0.4, 400, {2: 0.536, 3: 0.19, 4: 0.131, 5: 0.041, 12: 0.102}),
    "ldpc-1/3": Recipe(1 / 3, 4096, {2: 0.555, 3: 0.191, 4: 0.104, 5: 0.057, 12: 0.093}),
}
