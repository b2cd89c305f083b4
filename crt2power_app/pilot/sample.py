"""A made-up pilot to try the upload with. No row is a real person."""

from functools import cache

import numpy as np

from ..sheets import csv_file

SAMPLE_NAME = "made-up-pilot.csv"
_CLINICS = 24


@cache
def sample_file() -> bytes:
    random = np.random.RandomState(1)  # whose stream numpy never changes
    rows: list[list[object]] = [["clinic", "arm", "symptom_score", "screened"]]
    for clinic in range(_CLINICS):
        is_treated = clinic % 2
        common, *own = random.normal(size=3)
        effects = 0.18 * common + 0.22 * np.array(own) + 0.3 * is_treated
        for _ in range(random.randint(18, 45)):
            common, *own = random.normal(size=3)
            score, tendency = effects + 0.6 * common + 0.75 * np.array(own)
            outcomes = [round(50 + 10 * score), "yes" if tendency > 0.2 else "no"]
            rows.append(
                [
                    f"Made-up clinic {clinic + 1}",
                    "treatment" if is_treated else "control",
                    *(value if random.uniform() > 0.04 else "" for value in outcomes),
                ]
            )
    return csv_file(rows)
