"""Starts real servers on loopback, for the tests and the load benchmark."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request

import pytest

from tests.designs import ROOT

_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def fetch(url, data=None, **headers):
    """The response, whatever its status."""
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    try:
        return _DIRECT.open(urllib.request.Request(url, data, headers), timeout=60)
    except urllib.error.HTTPError as response:
        return response


def find_program(names, how_to_get_it):
    """Skips the test without it, except in CI, where that would hide a gap."""
    path = os.environ.get("PATH", "") + os.pathsep + "/usr/sbin"
    for name in filter(None, names):
        if found := shutil.which(name, path=path):
            return found
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(how_to_get_it)


class Server:
    """The app, or `command`, which is told its port by the PORT variable or by "{port}"."""

    def __init__(self, command=None, cwd=ROOT, env=None, path=""):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}/{path}"
        command = command or [sys.executable, "-m", "crt2power_app", "--no-browser"]
        self._command = [str(part).replace("{port}", str(self.port)) for part in command]
        self._cwd = cwd
        self._env = os.environ | {"PORT": str(self.port), "PYTHONPATH": ""} | (env or {})
        self._log = tempfile.TemporaryFile("a+")  # noqa: SIM115

    def start(self):
        self.process = subprocess.Popen(
            self._command, cwd=self._cwd, env=self._env, stdout=self._log, stderr=self._log
        )
        for _ in range(600):
            try:
                if fetch(self.url + "healthz").status == 200:
                    return self
            except OSError:
                pass
            if self.process.poll() is not None:
                break
            time.sleep(0.1)
        self.process.kill()
        raise RuntimeError(f"The server did not start:\n{self.log}")

    def stop(self):
        self.process.terminate()
        try:
            return self.process.wait(20)
        finally:
            self.process.kill()

    @property
    def log(self):
        self._log.seek(0)
        return self._log.read()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()
