"""Serves the app until it is told to stop."""

import signal
import socket
import sys
import threading
import webbrowser

import uvicorn
from starlette.types import ASGIApp


def serve(app: ASGIApp, host: str, port: int, *, open_browser: bool) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        print(
            f"crt2power: cannot serve on {host}, port {port}: {error.strerror}. "
            "Choose another with --host or --port.",
            file=sys.stderr,
        )
        return 1
    # Accepted sockets inherit this; without it each small reply waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    name = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = f"http://{name}:{listener.getsockname()[1]}/"
    config = uvicorn.Config(
        app,
        log_level="warning",
        server_header=False,
        ws_max_size=2**20,
        timeout_graceful_shutdown=3,
    )
    print(f"crt2power is at {address} (Ctrl+C stops it)", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    server = uvicorn.Server(config)
    # Uvicorn raises the signal again once it has shut down, which would end us with an error code.
    for stop in (signal.SIGTERM, signal.SIGINT):
        signal.signal(stop, server.handle_exit)
    server.run([listener])
    return 0
