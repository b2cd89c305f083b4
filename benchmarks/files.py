"""Times `crt2power batch` on large files, with its peak memory. Run with `make bench-files`."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.designs import CIRCL


def main() -> None:
    fixed = ",".join(map(str, CIRCL.values()))
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "in.csv"), Path(folder, "out.csv")
        for rows in (100_000, 1_000_000):
            with source.open("w") as file:
                file.write(f"label,K,m,{','.join(CIRCL)}\n")
                file.writelines(
                    f"row {i},{4 + i % 40},{10 + i % 997},{fixed}\n" for i in range(rows)
                )
            start = time.perf_counter()
            command = [
                sys.executable,
                "-m",
                "crt2power_app",
                "batch",
                str(source),
                "-o",
                str(output),
            ]
            _, status, usage = os.wait4(subprocess.Popen(command).pid, 0)
            seconds = time.perf_counter() - start
            with output.open() as file:
                if status or sum(1 for _ in file) != rows + 1:
                    sys.exit("The command failed.")
            peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
            print(f"{rows:>9,} rows, solved for power: {seconds:.0f} s, peak memory {peak:.0f} MB")


if __name__ == "__main__":
    main()
