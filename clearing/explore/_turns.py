"""Make controls take turns with the cells.

With ipykernel 7, JupyterLab 4.4 and later can send a widget's messages to a second thread. But
pyplot's figures and `sys.stdout` are shared, and after any message the inline backend shows and
closes every open figure, the running cell's too. So the whole message must wait, and not only
our callback.
"""

import asyncio
import threading
from typing import Any

import ipywidgets as widgets


def take_turns(widget: widgets.Widget) -> None:
    """Handle messages to this widget, and to any that it comes to hold, on the present thread."""
    if widget.comm is not None and "handle_msg" not in vars(widget.comm):
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # There is no kernel, and so there are no messages.
            return
        _hand_over(widget.comm, loop)
        if widget.has_trait("children"):
            widget.observe(lambda _: take_turns(widget), "children")
    for child in getattr(widget, "children", ()):
        take_turns(child)


def _hand_over(comm: Any, loop: asyncio.AbstractEventLoop) -> None:
    handle, home = comm.handle_msg, threading.current_thread()

    async def between_cells(message: Any) -> None:
        handle(message)

    def handle_at_home(message: Any) -> None:
        if threading.current_thread() is home:
            handle(message)
        else:
            # The browser sends no more of a drag until this returns, so redraws do not pile up.
            asyncio.run_coroutine_threadsafe(between_cells(message), loop).result()

    comm.handle_msg = handle_at_home
