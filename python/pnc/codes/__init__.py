"""Channel codes."""

import os
from pathlib import Path

from ..support.files import StrPath
from ..support.paths import submodules_on_demand
from .base import Code, Decoded, Decoder
from .ldpc import LdpcCode
from .ra import RaCode
from .recipes import RECIPES

CODE_HELP: str = f"ra, {', '.join(RECIPES)}, or an alist or QC file."


def make_code(code: str = "ra", k: int | None = None, q: int = 3, seed: int = 0) -> Code:
    """A code as the command line names it: "ra", a recipe, or the path of a matrix file."""
    if code == "ra":
        return RaCode(4096 if k is None else k, q, seed)
    if code in RECIPES:
        return LdpcCode.from_recipe(code, k, seed)
    if not os.path.exists(code):
        raise ValueError(f"unknown code {code!r}, and no such file; choose {CODE_HELP}")
    loaded = LdpcCode.from_file(code)
    if k not in (None, loaded.k):
        raise ValueError(f"k = {k} was asked for, but the code in {code} has k = {loaded.k}")
    return loaded


def code_beside(file: StrPath, code: str) -> str:
    """A code as a profile or an experiment names it: a matrix's path counts from that file."""
    return code if code in ("ra", *RECIPES) else str(Path(file).parent / code)


__getattr__ = submodules_on_demand(__name__)

__all__ = ["Code", "Decoded", "Decoder", "LdpcCode", "RaCode", "make_code"]
