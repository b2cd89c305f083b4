"""Takes away costs that Shiny, htmltools and Python would add to every visitor's every change."""

import gc
import sys
from importlib import import_module
from typing import Any

from htmltools import HTML, Tag, _core, is_tag_node
from shiny import App


class QuietApp(App):
    """After any visitor's change Shiny sends every visitor an update. This skips the empty ones.

    A session's `on_flush` and `on_flushed` callbacks are skipped with them.
    """

    def _create_session(self, conn: Any) -> Any:
        session: Any = super()._create_session(conn)
        flush, queued = session._flush, session._outbound_message_queues

        async def flush_if_needed() -> None:
            if queued.values or queued.errors or queued.input_messages:
                await flush()

        session._flush = flush_if_needed
        return session


def tune_the_process() -> None:
    """Call it once everything is imported."""
    # Shiny tries to import this at each reactive step. None makes that fail without a search.
    try:
        import_module(tracing := "opentelemetry.sdk.trace")
    except ImportError:
        sys.modules[tracing] = None  # type: ignore[assignment]
    # htmltools checks each child of a tag against two Protocols, which Python 3.11 does slowly.
    vars(_core)["is_tag_node"] = lambda x: isinstance(x, str | Tag | HTML) or is_tag_node(x)
    # A full collection stops everyone, and would spend its time on the libraries' own objects.
    gc.freeze()
    gc.set_threshold(5_000)
    # How long the event loop waits for a computing thread, each time that it touches a socket.
    sys.setswitchinterval(0.001)
