"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is ever unpickled."""

import io
import zipfile
from typing import Any

import numpy as np
from scipy import sparse

from ...support.decoding import damage_to, open_zipped
from ...support.npy import npy_header
from .arrays import choose_variable
from .matrix import check_size, check_unpacked

ZIP_MAGIC = b"PK\x03\x04"
_MOST_ARRAYS = 1000


def _check_npy(data: bytes) -> None:
    """NumPy allocates what the header states before it reads."""
    header = npy_header(data)
    if header.dtype.hasobject:
        raise ValueError(
            "it holds pickled Python objects, which are never loaded; "
            "save a plain array, or use scipy.sparse.save_npz"
        )
    check_unpacked(header.data_bytes)
    if header.start + header.data_bytes > len(data):
        raise ValueError("the file is truncated: it ends within an array")


def read_npy(data: bytes) -> np.ndarray:
    _check_npy(data)
    with damage_to(".npy file"):
        return np.load(io.BytesIO(data), allow_pickle=False)


def _unpacked_arrays(data: bytes) -> dict[str, bytes]:
    with damage_to("zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
    if not members:
        is_sheet = {"xl/workbook.xml", "content.xml"} & set(archive.namelist())
        raise ValueError(
            "this is a spreadsheet's workbook, which is not read; save the sheet as CSV"
            if is_sheet
            else "this is a zip archive without NumPy arrays; unpack it first"
        )
    check_size(len(members), "arrays", _MOST_ARRAYS)
    check_unpacked(sum(member.file_size for member in members))
    with damage_to(".npz file"):
        return {
            member.filename.removesuffix(".npy"): open_zipped(archive, member).read(
                member.file_size
            )
            for member in members
        }


def read_npz(data: bytes) -> Any:
    arrays = _unpacked_arrays(data)
    if {"format", "shape", "data"} <= set(arrays):
        # SciPy gets only what has been checked.
        checked = io.BytesIO()
        with zipfile.ZipFile(checked, "w") as archive:
            for name, array in arrays.items():
                _check_npy(array)
                archive.writestr(f"{name}.npy", array)
        checked.seek(0)
        with damage_to("sparse .npz file"):
            return sparse.load_npz(checked)
    headers = {name: npy_header(array) for name, array in arrays.items()}
    shapes = {name: header.shape for name, header in headers.items() if not header.dtype.hasobject}
    if "H" in arrays or not shapes:
        return read_npy(arrays.get("H", next(iter(arrays.values()))))
    return read_npy(arrays[choose_variable(shapes)])
