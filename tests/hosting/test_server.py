import asyncio
import gzip
import http.client
import re
import subprocess
import sys

import psutil
import pytest

from benchmarks.visitor import visit
from crt2power_app.hosting.static import PLOTLY_URL
from crt2power_app.limits import JOBS_RUNNING, UPLOAD_BYTES
from tests.designs import ROOT
from tests.hosting.journey import assert_serves_the_app
from tests.servers import Server, fetch


@pytest.mark.parametrize(("path", "status"), [("", 200), ("healthz", 200), ("static/none", 404)])
def test_every_response_has_the_safety_headers(server, path, status):
    response = fetch(server.url + path)
    assert response.status == status
    assert response.headers["x-content-type-options"] == "nosniff"
    assert response.headers["referrer-policy"] == "no-referrer"


def test_static_files_are_compressed_and_cached(server):
    packed = fetch(server.url + PLOTLY_URL, accept_encoding="gzip", range="bytes=0-9")
    assert "immutable" in packed.headers["cache-control"]
    assert gzip.decompress(packed.read()) == fetch(server.url + PLOTLY_URL).read()


@pytest.mark.parametrize(
    ("header", "value", "status"),
    [("Content-Length", UPLOAD_BYTES + 1, 413), ("Transfer-Encoding", "chunked", 411)],
)
def test_a_large_upload_is_refused_before_its_body_is_sent(server, header, value, status):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)
    connection.request("POST", "/session/any/upload/any", headers={header: str(value)})
    assert connection.getresponse().status == status


@pytest.mark.slow
def test_uploads_are_not_kept_and_only_uploads_are_read(tmp_path):
    own_file = tmp_path / "not-an-upload.txt"
    own_file.write_text("private")

    async def use(url):
        async with visit(url, tab="files") as visitor:
            await visitor.send(data={"upload": [{"name": "x", "datapath": str(own_file)}]})
            await visitor.upload("a.csv", b"a,b")
            assert "a.csv: No header row" in await visitor.html("file_summary", "No header")
            assert [path for path in tmp_path.rglob("*") if path.is_file()] == [own_file]

    with Server(env={"TMPDIR": str(tmp_path)}) as server:
        asyncio.run(use(server.url))


@pytest.mark.slow
def test_an_abandoned_download_stops_its_job(server):
    async def use():
        async with visit(server.url, tab="compare", grid_K="3 4 5 6 7 8 9") as visitor:
            address = re.search(r'href="([^"]+)"', await visitor.html("study_details", "CSV"))[1]
            for _ in range(JOBS_RUNNING + 1):  # the last would wait if the others kept their places
                with await asyncio.to_thread(fetch, server.url + address) as response:
                    assert response.read(5000).startswith(b"K,m,beta1")

    asyncio.run(use())
    psutil.wait_procs(psutil.Process(server.process.pid).children(), timeout=120)
    assert psutil.Process(server.process.pid).children() == []


@pytest.mark.slow
def test_sigterm_stops_a_busy_server_cleanly():
    async def use(server):
        grid = " ".join(map(str, range(3, 60)))
        async with visit(server.url, tab="compare", grid_K=grid) as visitor:
            await visitor.send(data={"grid_run": "1:"})
            await visitor.until(lambda m: m.get("custom", {}).get("progress", {}).get("fraction"))
            return await asyncio.to_thread(server.stop)

    with Server() as server:
        assert asyncio.run(use(server)) == 0
    assert re.fullmatch(r"crt2power is at \S+ \(Ctrl\+C stops it\)\n", server.log)


@pytest.mark.slow
def test_shiny_run_serves_the_app_and_logs_no_design():
    with Server([sys.executable, "-m", "shiny", "run", "app.py", "--port", "{port}"]) as server:
        fetch(server.url + "?beta1=0.123456&name1=secret")
        assert_serves_the_app(server.url)
    assert "GET / " in server.log
    assert not re.search("0.123456|secret|CIRCL", server.log)


@pytest.mark.slow
def test_a_port_in_use_gets_a_message(server):
    command = [sys.executable, "-m", "crt2power_app", "--no-browser", "--port", str(server.port)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=60)
    assert done.returncode == 1
    assert "Choose another with --host or --port" in done.stderr
