"""Runs the shipped nginx configuration in front of two real processes."""

import pytest
from playwright.sync_api import expect

from crt2power_app.scenarios.templates import template
from tests.designs import ROOT
from tests.servers import Server, fetch, find_program


@pytest.fixture
def cluster(tmp_path):
    nginx = find_program(["nginx"], "This test needs nginx: apt-get install nginx.")
    command = [nginx, "-p", tmp_path, "-c", tmp_path / "nginx.conf", "-e", "stderr"]
    proxy = Server(command, path="crt2power/")
    with Server() as first, Server() as second:
        shipped = (ROOT / "deploy" / "nginx.conf").read_text()
        for ours, here in {
            "app1:8000": f"127.0.0.1:{first.port} max_fails=0",  # or nginx shuns it for 10 s
            "app2:8000": f"127.0.0.1:{second.port} max_fails=0",
            "listen 8080": f"listen 127.0.0.1:{proxy.port}",
            "/var/log/nginx": str(tmp_path),
        }.items():
            assert ours in shipped
            shipped = shipped.replace(ours, here)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        folders = "".join(f"{kind}_temp_path {tmp_path}/{kind};" for kind in kinds)
        (tmp_path / "nginx.conf").write_text(
            f"daemon off; master_process off; pid {tmp_path}/pid; events {{}}\n"
            f"http {{ {folders} access_log off; log_format replica $upstream_addr;\n"
            + shipped.replace(
                "absolute_redirect", f"access_log {tmp_path}/replicas replica; absolute_redirect"
            )
            + "}"
        )
        with proxy:
            proxy.replicas = {f"127.0.0.1:{server.port}": server for server in (first, second)}
            yield proxy


def test_visitors_share_two_replicas_and_each_stays_with_one(cluster, visit, tmp_path):
    replicas = tmp_path / "replicas"
    for _ in range(30):
        fetch(cluster.url + "healthz").read()
    assert len(set(replicas.read_text().split())) == 2

    for _ in range(3):
        replicas.write_text("")
        page = visit(cluster.url.rstrip("/") + "?tab=K&name1=secret")
        assert page.drawn("results")[0]["x"][7] == 15
        page.go("Scenario files").upload(template())
        expect(page("#file_summary")).to_contain_text("3 of 3")
        assert len(page.csv("file_summary")) == 3
        assert len(set(replicas.read_text().split()) - {"-"}) == 1
    assert "secret" not in (tmp_path / "access.log").read_text()


@pytest.mark.parametrize("first", ["download", "upload"])
def test_files_still_travel_after_a_replica_restarts(cluster, visit, tmp_path, first):
    """The connection moves to the other replica, and then requests return to the restarted one."""
    page = visit(cluster.url + "?tab=K&view=table")
    home = cluster.replicas[(tmp_path / "replicas").read_text().split()[-1]]
    home.stop()
    expect(page.enter(m=100, name1="Reach")("#headline")).to_contain_text("18 clusters per arm")
    home.start()

    statuses = []
    page.page.on("response", lambda response: statuses.append(response.status))
    if first == "download":
        assert set(page.csv("table_view")["outcome1"]) == {"Reach"}
    page.go("Scenario files").upload(template())
    expect(page("#file_summary")).to_contain_text("3 of 3")
    assert len(page.csv("file_summary")) == 3
    assert statuses.count(404) == 1
