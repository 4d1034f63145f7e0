"""Forms that are not read, so that a refusal can name them."""

import re

from .table import Table

_UNPACK = "unpack it first"
_CONVERT = "convert it to alist or MatrixMarket"
_SIGNATURES = {
    rb"\x80P\0\0": ("Radford Neal's binary pchk form", "convert it with his pchk-to-alist"),
    rb"\x80G\0\0": ("Radford Neal's binary generator form", "use the parity-check matrix"),
    rb"MATLAB 7\.3": ("a .mat file of version 7.3 (HDF5)", "save it with -v7"),
    rb"\x89HDF": ("an HDF5 file", _CONVERT),
    rb"Octave-1-": ("Octave's binary form", "save it with -v7"),
    rb"IT\+\+": ("an IT++ file", _CONVERT),
    rb"\x80[\x02-\x05]": ("a Python pickle", "save the matrix with numpy.save"),
    rb"\xd0\xcf\x11\xe0": ("a spreadsheet's workbook", "save the sheet as CSV"),
    rb"%PDF-": ("a PDF document", "copy its table to a text file"),
    rb"\x89PNG": ("a PNG picture", _CONVERT),
    rb"\x1f\x8b": ("a gzip archive", _UNPACK),
    rb"BZh[1-9]": ("a bzip2 archive", _UNPACK),
    rb"\xfd7zXZ": ("an xz archive", _UNPACK),
}
_TEXT_MARKS = {
    r"\s*nc: *\d+\s+mc:": ("libldpc's form of row and column pairs", _CONVERT),
    r"(?s).{0,500}# type: sparse": ("Octave's text form of a sparse matrix", "save it with -v7"),
    r"version https://git-lfs": ("a Git LFS pointer", "get the file itself with git lfs pull"),
    r"\s*<[!?a-zA-Z]": ("HTML or XML", "download the raw file"),
    r'\s*\{\s*"': ("a JSON object", _CONVERT),
    r"(?s).{0,4096}?[\0-\x08\x0e-\x19\x1b]": ("a binary file of an unknown form", _CONVERT),
}


def _refusal(name: str, cure: str) -> ValueError:
    return ValueError(f"this is {name}, which is not read; {cure}")


def refuse_foreign_bytes(data: bytes) -> None:
    for signature, (name, cure) in _SIGNATURES.items():
        if re.match(signature, data):
            raise _refusal(name, cure)


def refuse_foreign_text(text: str) -> None:
    for mark, (name, cure) in _TEXT_MARKS.items():
        if re.match(mark, text):
            raise _refusal(name, cure)


def refuse_coordinates(table: Table) -> None:
    """They would pass for checks of two columns each, but no code has so many of those."""
    lists = table.lists
    are_pairs = all(row.size == 2 or (row.size == 3 and row[2] == 1) for row in lists[1:])
    if are_pairs and len(lists) > 4 and 1 < max(row.max() for row in lists[1:]) < len(lists) - 1:
        raise _refusal("a list of row and column pairs", "give it a MatrixMarket header")
