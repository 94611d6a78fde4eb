"""Sphinx's settings for the handouts. Every script and style is local, so the pages work offline."""

import html
import json
from pathlib import Path

_course = json.loads(Path("course.json").read_bytes())
_on_paper = _course["medium"] == "paper"

project = html_title = html.escape(_course["title"])
extensions = ["myst_nb"]
include_patterns = ["index.md", "*.ipynb"]
nb_execution_mode = "off"
myst_enable_extensions = ["colon_fence", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
suppress_warnings = ["myst.header"]
mathjax_path = "tex-svg-full.js"  # it draws each symbol itself, and needs no fonts
mathjax3_config = {"svg": {"fontCache": "global"}, "options": {"enableMenu": not _on_paper}}
html_theme = "basic" if _on_paper else "furo"
html_static_path = ["static"]
html_css_files = ["paper.css" if _on_paper else "handout.css"]
html_js_files = ["paper.js" if _on_paper else "handout.js"]
html_copy_source = html_show_copyright = html_show_sphinx = html_use_index = html_scaled_image_link = False
