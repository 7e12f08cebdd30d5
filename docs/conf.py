"""Sphinx's settings for the book. `make book` stages the pages that they apply to."""

project = html_title = "Clearing payments in financial networks"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.githubpages", "sphinx.ext.napoleon"]

autodoc_typehints = "none"
default_role = "literal"
napoleon_use_ivar = True

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
mathjax_path = "mathjax/tex-chtml.js"
# The menu offers renderers that the book does not carry.
mathjax3_config = {"options": {"enableMenu": False}}
mathjax4_config = mathjax3_config

html_theme = "sphinx_book_theme"
html_theme_options = {
    # Otherwise the search box shows twice.
    "navbar_persistent": [],
    "use_download_button": False,
    "use_fullscreen_button": False,
    "footer_content_items": [],
}
html_copy_source = html_use_index = False
html_static_path = ["_static"]
html_css_files = ["book.css", ("print.css", {"media": "print"})]
html_js_files = [
    (script, {"defer": "defer"})
    for script in ("explorer.js", "search.js", "theme-repairs.js", "print.js")
]
