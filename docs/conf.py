"""Sphinx's settings. `./run docs` builds the site."""

import sys
from pathlib import Path

from gnuradio import pnc

sys.path.insert(0, str(Path(__file__).parent))

project, release = "gr-pnc", pnc.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx_click", "reference"]
html_theme, html_title, html_show_copyright = "furo", f"gr-pnc {release}", False
myst_heading_anchors = 3
highlight_language = "text"
toc_object_entries_show_parents = "hide"

# Docstrings mark code as Markdown does.
default_role = "literal"
autoclass_content = "both"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
