"""Samples without a header: their type by the file's name, or by their looks."""

import re
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

import numpy as np

from .sample_file import SampleFile

FORMATS: dict[str, np.dtype] = {
    "cf32": np.dtype("<f4"),
    "cf64": np.dtype("<f8"),
    "cs16": np.dtype("<i2"),
    "cs8": np.dtype("i1"),
    "cu8": np.dtype("u1"),
}
# UHD's and SigMF's names for the same.
_OTHER_NAMES = {"fc64": "cf64", "sc16": "cs16", "ci16": "cs16", "sc8": "cs8", "ci8": "cs8"}
_RATES_IN_NAMES = (
    r"_\d+_(?P<number>\d+)(?P<prefix>)_fc\b",
    r"-s(?P<number>\d(\.\d+)?e\+?\d+)(?P<prefix>)\b",
    r"(?P<number>\d+(\.\d+)?)[_ ]?(?P<prefix>[km]?)sps",
    r"_(?P<number>\d+(\.\d+)?)(?P<prefix>k)\b",
)
_PREFIXES = {"": 1, "k": 1e3, "m": 1e6}
_BLOCKS_TO_JUDGE = 16
_FEWEST_WORDS = 64


def describe_raw(path: Path) -> SampleFile:
    name = path.suffix.lower().lstrip(".")
    return SampleFile(path, FORMATS.get(_OTHER_NAMES.get(name, name), FORMATS["cf32"]), is_raw=True)


def rate_in_name(path: Path) -> float | None:
    """As Gqrx, osmocom_fft and rtl_433 write it, or as in 2.4Msps."""
    for pattern in _RATES_IN_NAMES:
        if match := re.search(pattern, path.name, re.IGNORECASE):
            rate = float(match["number"]) * _PREFIXES[match["prefix"].lower()]
            return rate if 0 < rate < 1e12 else None
    return None


def _exponents(words: np.ndarray) -> np.ndarray:
    return (words >> 23 & 0xFF).astype(int) - 127


def _are_like_floats(exponents: np.ndarray) -> bool:
    """A signal's floats are of like size; integers read as floats are tiny, huge or NaN."""
    low, high = np.percentile(exponents, [5, 95])
    return bool(-60 < low <= high < 40 and high - low < 32)


def likely_format(blocks: Iterable[bytes]) -> str | None:
    """None if the bytes look like no signal in any of the formats."""
    data = b"".join(islice((block for block in blocks if any(block)), _BLOCKS_TO_JUDGE))
    doubles = np.frombuffer(data, "<u8", len(data) // 8)
    doubles = doubles[doubles != 0]
    if doubles.size >= _FEWEST_WORDS:
        # Pairs of floats read as doubles are of like size too, but their halves are also floats.
        is_double = _are_like_floats((doubles >> 52 & 0x7FF).astype(int) - 1023)
        lower = (doubles & 0xFFFFFFFF).astype(np.uint32)
        if is_double and not _are_like_floats(_exponents(lower)):
            return "cf64"
    words = np.frombuffer(data, "<u4", len(data) // 4)
    words = words[words != 0]
    if words.size < _FEWEST_WORDS:
        return None
    if _are_like_floats(_exponents(words)):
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
