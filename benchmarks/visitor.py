"""A visitor without a browser: speaks Shiny's protocol over a real websocket."""

import asyncio
import json
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any

from websockets.asyncio.client import ClientConnection, connect

from crt2power_app.form.examples import CIRCL
from tests.servers import fetch


class Visitor:
    def __init__(self, url: str, socket: ClientConnection) -> None:
        self.url, self._socket = url, socket

    async def send(self, method: str = "update", **fields: Any) -> None:
        await self._socket.send(json.dumps({"method": method, **fields}))

    async def until(self, pick: Callable[[dict[str, Any]], Any], seconds: float = 60) -> Any:
        """The first thing that `pick` finds in a message from the server."""
        async with asyncio.timeout(seconds):
            while True:
                message = json.loads(await self._socket.recv())
                if message.get("errors"):
                    raise RuntimeError(message["errors"])
                if found := pick(message):
                    return found

    async def html(self, output: str, containing: str = "", seconds: float = 60) -> str:
        def pick(message: dict[str, Any]) -> str:
            html = (message.get("values", {}).get(output) or {}).get("html", "")
            return html if containing in html else ""

        return await self.until(pick, seconds)

    async def change(self, **inputs: str) -> str:
        """Type into the form, and wait for the new headline."""
        await self.send(data=inputs)
        return await self.html("headline")

    async def upload(self, name: str, content: bytes) -> int:
        """Returns the HTTP status."""
        await self.send(
            "uploadInit", tag=1, args=[[{"name": name, "size": len(content), "type": ""}]]
        )
        job = (await self.until(lambda message: message.get("response")))["value"]
        response = await asyncio.to_thread(fetch, self.url + job["uploadUrl"], content)
        if response.status == 200:
            await self.send("uploadEnd", tag=2, args=[job["jobId"], "upload"])
        return response.status


@asynccontextmanager
async def visit(url: str, **inputs: str) -> AsyncIterator[Visitor]:
    """Load the page, connect, and send the form as a browser would."""
    await asyncio.to_thread(lambda: fetch(url).read())
    address = url.replace("http", "ws", 1) + "websocket/"
    async with connect(
        address, max_size=None, max_queue=None, open_timeout=60, proxy=None
    ) as socket:
        visitor = Visitor(url, socket)
        await visitor.send("init", data={**CIRCL, "tab": "power", **inputs})
        yield visitor
