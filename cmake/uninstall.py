"""Removes what an install manifest lists, with the caches and the folders of gr-pnc's own."""

import os
import sys
from pathlib import Path

OURS = {"pnc", "pnc_launcher", "gr-pnc", "gnuradio-pnc"}

manifest = Path(sys.argv[1])
if not manifest.exists():
    sys.exit("nothing was installed from this build folder")
files = [Path(os.environ.get("DESTDIR", "") + line) for line in manifest.read_text().splitlines()]
for file in files:
    for path in [file, *file.parent.glob(f"__pycache__/{file.stem}.*.pyc")]:
        path.unlink(missing_ok=True)
prefix = Path(os.path.commonpath(files))
folders = {f for file in files for f in (file.parent / "__pycache__", *file.parents)}
for folder in sorted(folders, reverse=True):
    is_ours = prefix in folder.parents and OURS & set(folder.relative_to(prefix).parts)
    if is_ours and folder.is_dir() and not any(folder.iterdir()):
        folder.rmdir()
