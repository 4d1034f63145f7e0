"""Channel codes."""

import os
from pathlib import Path

from ..support import checks
from ..support.files import StrPath
from ..support.paths import submodules_on_demand
from .base import Code, Decoded, Decoder
from .ldpc import LdpcCode
from .matrix_file import FORMS
from .ra import RaCode
from .recipes import NAMED_CODES

CODE_HELP: str = f"ra, {', '.join(NAMED_CODES)}, or a matrix file."
LIFTING_HELP = "The size of the circulants, for a matrix file of shifts that lacks it."
N_HELP = "The code's length, for a matrix file of addresses."
FORM_HELP = "Of a matrix file that could have two."


def make_code(
    code: str = "ra",
    k: int | None = None,
    q: int = 3,
    seed: int = 0,
    *,
    lifting: int | None = None,
    n: int | None = None,
    form: str = "auto",
) -> Code:
    """A code as the command line names it: "ra", a recipe, or the path of a matrix file.

    `lifting`, `n` and `form` are those of `LdpcCode.from_file`.
    """
    code = _name_of(code, code)
    if code in ("ra", *NAMED_CODES):
        check_no_file(f"the code {code}", lifting, n, form)
    if code == "ra":
        return RaCode(4096 if k is None else k, q, seed)
    if code in NAMED_CODES:
        return LdpcCode.from_recipe(code, k, seed)
    if not os.path.exists(code):
        raise ValueError(f"unknown code {code!r}, and no such file; choose {CODE_HELP}")
    loaded = LdpcCode.from_file(code, lifting=lifting, n=n, form=form)
    if k not in (None, loaded.k):
        raise ValueError(f"k = {k} was asked for, but the code in {code} has k = {loaded.k}")
    return loaded


def check_no_file(what: str, lifting: int | None, n: int | None, form: str) -> None:
    if (lifting, n, checks.spelled(form, FORMS)) != (None, None, "auto"):
        raise ValueError(f"lifting, n and form describe a matrix file, and do not apply to {what}")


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
