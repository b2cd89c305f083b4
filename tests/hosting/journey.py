"""What any way of hosting the app must be able to do."""

import asyncio
import re
from html import unescape

from benchmarks.visitor import visit
from crt2power_app.scenarios.templates import template
from tests.servers import fetch


def assert_serves_the_app(url):
    """The page and all its files, a calculation, and a file large enough to need a worker."""
    page = fetch(url).read().decode()
    assets = re.findall(r'(?:src|href|data-plotly)="((?:static|lib)/[^"]+)"', page)
    assert len(assets) > 6
    assert {fetch(url + asset).status for asset in assets} == {200}

    async def use():
        async with visit(url) as visitor:
            assert "81.5% power" in await visitor.html("headline")
            await visitor.send(data={"tab": "files"})
            header, first, *_ = template().splitlines(keepends=True)
            await visitor.upload("designs.csv", header + first * 200)
            summary = await visitor.html("file_summary", "200 of 200 rows")
            address = unescape(re.findall(r'href="([^"]+)"', summary)[1])
            assert fetch(url + address).read().startswith(b"PK")

    asyncio.run(use())
