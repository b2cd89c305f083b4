"""Files that a visitor sends."""

from collections.abc import Callable
from pathlib import Path

from shiny import Session, reactive

from .reactivity import staying_connected


def on_upload(session: Session, name: str, take: Callable[[bytes, str], None]) -> None:
    """Hands over each file's content and name, once Shiny's copy is off the disk."""

    @reactive.effect
    def _() -> None:
        uploads = session.input[name]()
        with reactive.isolate(), staying_connected():
            # Only Shiny's upload handler makes a list: a visitor's own JSON arrives as tuples,
            # and could name any path on this machine.
            if isinstance(uploads, list) and uploads:
                content = Path(uploads[0]["datapath"]).read_bytes()
                for upload in uploads:
                    Path(upload["datapath"]).unlink()
                take(content, str(uploads[0]["name"])[:80])
