"""Channel codes."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..support import checks
from ..support.files import StrPath
from ..support.paths import submodules_on_demand
from .base import Code, Decoded, Decoder
from .ldpc import LdpcCode
from .matrix_file import FORMS
from .matrix_settings import DESCRIBING_KEYS, MatrixSettings
from .matrix_settings import FORM_HELP as FORM_HELP
from .matrix_settings import LIFTING_HELP as LIFTING_HELP
from .matrix_settings import N_HELP as N_HELP
from .ra import RaCode
from .recipes import NAMED_CODES

CODE_HELP: str = f"ra, {', '.join(NAMED_CODES)}, or a matrix file."


def make_code(
    code: str | Code = "ra",
    k: int | None = None,
    q: int = 3,
    seed: int = 0,
    *,
    lifting: int | None = None,
    n: int | None = None,
    form: str = "auto",
    lifted_from: int | None = None,
    punctured: Sequence[int] | str = "",
    positions: str = "auto",
) -> Code:
    """A code as the command line names it: "ra", a recipe, or the path of a matrix file. A code
    that is built already comes back as it is.

    The arguments from `lifting` on are those of `LdpcCode.from_file`.
    """
    described: dict[str, Any] = {"lifting": lifting, "lifted_from": lifted_from, "n": n}
    described |= {"form": form, "punctured": punctured}
    if isinstance(code, Code):
        check_no_file("a code that is built already", described)
        return _with_k(code, k, "that was given")
    if not isinstance(code, str | os.PathLike):
        raise ValueError(f"a code is a pnc.Code, or {CODE_HELP[:-1]}; not {code!r:.40}")
    code = _name_of(code, code)
    if code in ("ra", *NAMED_CODES):
        check_no_file(f"the code {code}", described)
    if code == "ra":
        return RaCode(4096 if k is None else k, q, seed)
    if code in NAMED_CODES:
        return LdpcCode.from_recipe(code, k, seed)
    if not os.path.exists(code):
        raise ValueError(f"unknown code {code!r}, and no such file; choose {CODE_HELP}")
    return _with_k(LdpcCode.from_file(code, positions=positions, **described), k, f"in {code}")


def _with_k(code: Code, k: int | None, where: str) -> Code:
    if k not in (None, code.k):
        raise ValueError(f"k = {k} was asked for, but the code {where} has k = {code.k}")
    return code


def check_no_file(what: str, options: Mapping[str, Any]) -> None:
    for key in DESCRIBING_KEYS:
        value = checks.spelled(options[key], FORMS)
        if np.size(value) and not np.array_equal(value, getattr(MatrixSettings, key)):
            raise ValueError(f"{key} describes a matrix file, and does not apply to {what}")


def _name_of(code: str, path: StrPath) -> str:
    """A name matches in any letter case, unless a file is called so."""
    name = checks.spelled(code, ("ra", *NAMED_CODES))
    return code if name != code and os.path.isfile(path) else name


def code_beside(file: StrPath, code: str) -> str:
    """A code as a profile or an experiment names it: a matrix's path counts from that file."""
    path = Path(file).parent / code
    name = _name_of(code, path)
    return name if name in ("ra", *NAMED_CODES) else str(path)


__getattr__ = submodules_on_demand(__name__)

__all__ = ["Code", "Decoded", "Decoder", "LdpcCode", "RaCode", "make_code"]
