"""The layers around Shiny: health check, headers, the upload limit and compression."""

from starlette.datastructures import Headers
from starlette.middleware.gzip import GZipMiddleware
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..limits import UPLOAD_BYTES, UPLOAD_TOO_LARGE
from .outbox import with_outbox
from .static import route_of

_HEADERS = [(b"x-content-type-options", b"nosniff"), (b"referrer-policy", b"no-referrer")]


class Gateway:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", []), *_HEADERS]
            await send(message)

        if scope["type"] == "http":
            await (_own_answer(scope) or self._app)(scope, receive, send_with_headers)
        elif scope["type"] == "websocket":
            await with_outbox(self._app, scope, receive, send)
        else:
            await self._app(scope, receive, send)


class CompressedDownloads:
    """Never the page: Posit's hosts add a script to it, and send it empty if it is compressed."""

    def __init__(self, app: ASGIApp) -> None:
        self._app, self._compressing = app, GZipMiddleware(app, compresslevel=3)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_download = scope["type"] == "http" and route_of(scope).startswith("/session/")
        await (self._compressing if is_download else self._app)(scope, receive, send)


def _own_answer(scope: Scope) -> PlainTextResponse | None:
    if route_of(scope) == "/healthz":
        return PlainTextResponse("ok", headers={"cache-control": "no-store"})
    if scope["method"] == "POST":
        # The server holds a body to its declared length, so the header can be trusted.
        headers = Headers(scope=scope)
        length = headers.get("content-length", "")
        if not length.isdecimal() or "transfer-encoding" in headers:
            return PlainTextResponse("An upload must state its length.", 411)
        if int(length) > UPLOAD_BYTES:
            return PlainTextResponse(UPLOAD_TOO_LARGE, 413)
    return None
