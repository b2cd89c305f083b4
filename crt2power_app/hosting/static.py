"""Static files: versioned addresses, compressed once, cached by browsers for a year."""

import asyncio
import gzip
import hashlib
import posixpath
from importlib import metadata, resources
from pathlib import Path
from typing import NamedTuple

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries www inside the package; a checkout keeps it beside it.
_WWW = _PACKAGE / "www" if (_PACKAGE / "www").is_dir() else _PACKAGE.parent / "www"
_CONTENT = b"".join(path.read_bytes() for path in sorted(_WWW.rglob("*")) if path.is_file())

WWW_URL = f"static/{hashlib.sha256(_CONTENT).hexdigest()[:12]}"
# What is shared comes first and printing last, so that each can be overridden or override.
STYLESHEETS = [
    f"{WWW_URL}/styles/{path.name}"
    for path in sorted(
        (_WWW / "styles").glob("*.css"),
        key=lambda path: ({"base": 0, "figures": 0, "print": 2}.get(path.stem, 1), path.stem),
    )
]
PLOTLY_URL = f"static/plotly-{metadata.version('plotly')}.min.js"
STATIC_ASSETS = {
    f"/{WWW_URL}": _WWW,
    f"/{PLOTLY_URL}": Path(str(resources.files("plotly") / "package_data" / "plotly.min.js")),
}


def route_of(scope: Scope) -> str:
    """The request's path within the app, wherever the app is mounted."""
    path: str = scope["path"]
    root: str = scope.get("root_path", "").rstrip("/")
    return path.removeprefix(root) if path.startswith(root + "/") else path


class _File(NamedTuple):
    compressed: bytes
    media_type: str


class CachedStatic:
    """Keeps each file that the inner app serves under /static/ or /lib/ (Shiny's own)."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._files: dict[str, asyncio.Task[_File | None]] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        route = route_of(scope) if scope.get("method") == "GET" else ""
        file = None
        # One spelling per file, or the cache could be made to grow.
        if route.startswith(("/static/", "/lib/")) and posixpath.normpath(route) == route:
            if route not in self._files:
                self._files[route] = asyncio.create_task(self._load(scope))
            file = await asyncio.shield(self._files[route])
            if file is None:
                self._files.pop(route, None)
        if file is None:
            await self._app(scope, receive, send)
            return
        headers = {
            "cache-control": "public, max-age=31536000, immutable",
            "vary": "Accept-Encoding",
        }
        if "gzip" in Headers(scope=scope).get("accept-encoding", ""):
            body, headers["content-encoding"] = file.compressed, "gzip"
        else:
            body = await asyncio.to_thread(gzip.decompress, file.compressed)
        await Response(body, headers=headers, media_type=file.media_type)(scope, receive, send)

    async def _load(self, scope: Scope) -> _File | None:
        messages: list[Message] = []

        async def collect(message: Message) -> None:
            messages.append(message)

        # Without the visitor's headers, so that the answer is the whole, plain file.
        await self._app(
            {**scope, "headers": [], "extensions": {}}, asyncio.Queue[Message]().get, collect
        )
        if messages[0]["status"] != 200:
            return None
        media_type = Headers(raw=messages[0]["headers"]).get("content-type", "")
        if scope["path"].endswith(".js"):
            media_type = "text/javascript"  # Windows may say text/plain, which nosniff would block
        body = b"".join(message.get("body", b"") for message in messages[1:])
        return _File(await asyncio.to_thread(gzip.compress, body), media_type)
