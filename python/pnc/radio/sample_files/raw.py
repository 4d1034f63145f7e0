"""Samples without a header: their type by the file's name, or by their looks."""

from collections.abc import Iterable
from itertools import islice
from pathlib import Path

import numpy as np

from .sample_file import SampleFile

FORMATS: dict[str, np.dtype] = {
    "cf32": np.dtype("<f4"),
    "cs16": np.dtype("<i2"),
    "cs8": np.dtype("i1"),
    "cu8": np.dtype("u1"),
}
# UHD's and SigMF's names for the same.
_OTHER_NAMES = {"sc16": "cs16", "ci16": "cs16", "sc8": "cs8", "ci8": "cs8"}
_BLOCKS_TO_JUDGE = 16
_FEWEST_WORDS = 64


def describe_raw(path: Path) -> SampleFile:
    name = path.suffix.lower().lstrip(".")
    return SampleFile(path, FORMATS.get(_OTHER_NAMES.get(name, name), FORMATS["cf32"]))


def likely_format(blocks: Iterable[bytes]) -> str | None:
    """None if the bytes look like no signal in any of the formats."""
    data = b"".join(islice((block for block in blocks if any(block)), _BLOCKS_TO_JUDGE))
    words = np.frombuffer(data, "<u4", len(data) // 4)
    words = words[words != 0]
    if words.size < _FEWEST_WORDS:
        return None
    # A signal's floats are of like size; integers read as floats are tiny, huge or NaN.
    low, high = np.percentile(words >> 23 & 0xFF, [5, 95]) - 127
    if -60 < low <= high < 40 and high - low < 32:
        return "cf32"
    # I and Q of 8 bits are alike, unlike the two bytes of a 16-bit number.
    pairs = words.view(np.uint8).reshape(-1, 2)
    signed = np.abs(pairs.view(np.int8).astype(np.float32)).mean(axis=0)
    if signed.max() > 1.5 * signed.min():
        return "cs16"
    unsigned = np.abs(pairs - np.float32(128)).mean()
    if signed.mean() < 0.75 * unsigned:
        return "cs8"
    return "cu8" if unsigned < 0.75 * signed.mean() else None
