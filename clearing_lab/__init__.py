"""A Jupyter server extension, so that saved explorers reopen as pictures.

Installing the project switches it on. It changes no output but ours, and no setting unless the
server is given `--ClearingLab.upload_limit_mb`. It stands apart from `clearing` so that the server
need not load NumPy, SciPy and pandas.
"""

import os
from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
# Tornado drops a longer message without a word, unless the server is set up otherwise.
_USUAL_MESSAGE_LIMIT = 10 * 2**20


def drop_live_views(book: dict[str, Any]) -> None:
    """Take out of a notebook the pointers to our widgets, which die with their kernel."""
    outputs = [output for cell in book.get("cells", []) for output in cell.get("outputs", [])]
    ours = [o for o in outputs if o.get("metadata", {}).get("clearing", {}).get("has_fallback")]
    for output in ours:
        output["data"].pop(WIDGET_VIEW, None)
    if ours and not any(WIDGET_VIEW in output.get("data", {}) for output in outputs):
        book["metadata"].pop("widgets", None)


def _before_saving(model: dict[str, Any], **_: Any) -> None:
    if model.get("type") == "notebook" and model.get("content"):
        drop_live_views(model["content"])


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(_before_saving)
    # Jupyter's own ways to raise the limit would replace the user's file, or their other settings.
    if megabytes := server.config.get("ClearingLab", {}).get("upload_limit_mb"):
        server.web_app.settings["websocket_max_message_size"] = (int(megabytes) + 1) * 10**6
    # Kernels inherit this, and tell the user how large an upload can be. A message adds a little.
    limit = server.web_app.settings.get("websocket_max_message_size", _USUAL_MESSAGE_LIMIT)
    os.environ["CLEARING_UPLOAD_LIMIT_MB"] = str((limit - 10**5) // 10**6)
