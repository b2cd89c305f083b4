"""The web app and the `crt2power` command. Nothing here is a public Python interface."""

import os

# Before numpy loads. Our matrices are small, and idle BLAS threads spin on the visitors' cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

__all__: list[str] = []
