"""The `crt2power` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from crt2power_core import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        # Imported here, so that neither command waits for the other's libraries.
        if options.command == "batch":
            from .scenarios.batch import run_batch

            return run_batch(options.file, options.output)
        from .hosting.serve import serve

        return serve(options.host, options.port, open_browser=not options.no_browser)
    except KeyboardInterrupt:
        print(file=sys.stderr)
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="crt2power",
        description="Power and sample size for cluster-randomized trials with two co-primary "
        "outcomes. With no command, serves the web app.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"crt2power {__version__}")
    parser.add_argument("--host", default="127.0.0.1", help="address to serve on (127.0.0.1)")
    parser.add_argument(
        "--port",
        type=_port,
        default=os.environ.get("PORT") or "8000",
        help="port to serve on (the PORT variable, or 8000)",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    batch = parser.add_subparsers(dest="command").add_parser(
        "batch",
        help="solve a file of designs",
        description="Solves each row for whichever of power, K and m is blank. Exits with 1 if "
        "some rows are bad (the rest are written), and with 2 if the file cannot be used.",
    )
    batch.add_argument("file", type=Path, metavar="FILE", help="a text, XLSX, XLS or ODS file")
    batch.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help=".csv or .xlsx (CSV to standard output)"
    )
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"--port or PORT must be from 0 to 65535; got {text!r}")
    return int(text)
