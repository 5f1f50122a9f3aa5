"""Settings of the docs site, which scripts/docs builds."""

import sys
from pathlib import Path

import pcgraph

sys.path.insert(0, str(Path(__file__).parent))

project = "pcgraph"
release = pcgraph.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "generated_pages"]

myst_heading_anchors = 4  # Links to headings are spelt as on GitHub.
default_role = "py:obj"
autodoc_typehints = "none"  # The docstrings give the types, in words.
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
maximum_signature_line_length = 200
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"pcgraph {release}"
html_show_copyright = False
html_copy_source = False
