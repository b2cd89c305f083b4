import os

# Before numpy loads. With tests on every core, BLAS's own threads make small fits ten times slower.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
