"""Sends a websocket's messages in the background.

Shiny sends while it holds the lock that all visitors share, so one visitor on a stalled
connection would otherwise stop everyone.
"""

import asyncio
import json
from contextlib import suppress

from starlette.types import ASGIApp, Message, Receive, Scope, Send

MOST_WAITING = 4 * 2**20  # characters; a visitor this far behind is dropped, and reconnects
# Shiny sends these around every change, and the page has no use for them.
_UNUSED = {json.dumps({"busy": state}) for state in ("busy", "idle")}


async def with_outbox(app: ASGIApp, scope: Scope, receive: Receive, send: Send) -> None:
    outbox = asyncio.Queue[Message]()
    waiting = 0

    async def post(message: Message) -> None:
        nonlocal waiting
        if message["type"] == "websocket.accept":
            await send(message)
        elif message.get("text") not in _UNUSED:
            waiting += len(message.get("text") or "")
            outbox.put_nowait(message)

    async def deliver() -> None:
        nonlocal waiting
        while True:
            message = await outbox.get()
            with suppress(Exception):  # the visitor has gone, which `receive` will report
                await send(message)
            waiting -= len(message.get("text") or "")
            outbox.task_done()

    async def receive_unless_behind() -> Message:
        if waiting > MOST_WAITING:
            return {"type": "websocket.disconnect", "code": 1013}
        return await receive()

    delivery = asyncio.create_task(deliver())
    try:
        await app(scope, receive_unless_behind, post)
        with suppress(TimeoutError):
            await asyncio.wait_for(outbox.join(), 1)
    finally:
        delivery.cancel()
