"""Hypothesis strategies that cover the whole allowed range of every input."""

import math

from hypothesis import strategies as st


def logarithmic(low, high):
    return st.floats(math.log(low), math.log(high)).map(lambda x: min(max(math.exp(x), low), high))


def counts(usual, highest):
    return st.integers(1, usual) | logarithmic(1, highest).map(round)


effects = st.just(0.0) | st.floats(0.05, 1) | st.floats(-1, -0.05) | logarithmic(1e-4, 1e5)
iccs = st.just(0.0) | logarithmic(1e-4, 0.3) | st.floats(1e-6, 0.999)
targets = st.just(0.8) | st.floats(0.001, 0.999)


@st.composite
def designs(draw, margins=True):
    rho01, rho02 = draw(iccs), draw(iccs)
    rho1 = math.sqrt(rho01 * rho02) * draw(st.sampled_from([-1, 1]) | st.floats(-1, 1))
    rho2 = rho1 + math.sqrt((1 - rho01) * (1 - rho02)) * draw(st.floats(-0.9999, 0.9999))
    design = {
        "K": draw(counts(30, 100_000)),
        "m": draw(counts(300, 1_000_000)),
        "alpha": draw(st.just(0.05) | logarithmic(1e-6, 0.999)),
        "rho01": rho01,
        "rho02": rho02,
        "rho1": rho1,
        "rho2": rho2,
        "r": draw(st.just(1) | logarithmic(0.01, 100).map(lambda r: round(r, 2))),
        "cv": draw(st.just(0) | st.floats(0, 1.5)),
        "dropout": draw(st.just(0) | st.floats(0, 0.99)),
    }
    for q in "12":
        sd = draw(st.just(1) | logarithmic(1e-6, 1e6))
        design[f"varY{q}"], design[f"beta{q}"] = sd**2, draw(effects) * sd
        design[f"delta{q}"] = draw(st.just(0) | st.floats(-0.5, 0.5)) * sd if margins else 0
    return design
