"""Files that a visitor sends."""

from collections.abc import Callable
from pathlib import Path

from htmltools import Tag, tags
from shiny import Session, reactive

from ..limits import UPLOAD_BYTES
from .reactivity import staying_connected


def upload_field(
    name: str, label: str, help_text: str, *, accept: str, too_large: str, warning_id: str = ""
) -> Tag:
    return tags.div(
        tags.label(label, for_=name),
        tags.input(
            id=name,
            type="file",
            accept=accept,
            aria_describedby=f"{warning_id} {name}_help {name}_error".strip(),
            data_limit=str(UPLOAD_BYTES),
            data_too_large=too_large,
        ),
        tags.p(help_text, id=f"{name}_help", class_="help"),
        tags.p(id=f"{name}_error", class_="error", role="alert"),
        tags.div(
            tags.div(class_="progress-bar"),
            id=f"{name}_progress",
            class_="shiny-file-input-progress",
            role="status",
        ),
        class_="field",
    )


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
