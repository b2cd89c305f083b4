import inspect
import pydoc

import numpy as np
import pandas as pd
import pytest

import crt2power_core as core
from crt2power_core import DesignError
from crt2power_core.api.inputs import Inputs
from crt2power_core.trial.parameters import PARAMETERS
from tests.designs import CIRCL, ROOT

SIZED = CIRCL | {"K": 15, "m": 300}


def test_the_keywords_are_those_of_the_table_of_parameters():
    assert set(Inputs.__annotations__) == PARAMETERS.keys() - {
        "power",
        "K",
        "m",
        "delta1",
        "delta2",
    }
    for name, parameter in PARAMETERS.items():
        assert all(repr(word) in str(Inputs.__annotations__[name]) for word in parameter.words)


def test_the_reference_lists_every_input():
    text = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    assert [name for name in PARAMETERS if f"`{name}`" not in text] == []


@pytest.mark.parametrize("function", [core.calc_pwr_conj_test, core.error_rates])
def test_help_shows_every_keyword_and_its_defaults_change_nothing(function):
    shown, text = inspect.signature(function).parameters, pydoc.plain(pydoc.render_doc(function))
    for name in Inputs.__annotations__:
        assert name in shown
        assert f"{name}: {PARAMETERS[name].meaning}" in text
    defaults = {name: p.default for name, p in shown.items() if p.default is not p.empty}
    np.testing.assert_array_equal(function(**defaults | SIZED), function(**SIZED))


@pytest.mark.parametrize(("typed", "meant"), [("drop_out", "dropout"), ("delta1", "deltas")])
def test_a_mistyped_keyword_is_named(typed, meant):
    with pytest.raises(TypeError, match=f"'{typed}'. Did you mean '{meant}'"):
        core.calc_pwr_conj_test(**SIZED, **{typed: 0.1})


def test_numbers_may_be_arrays_without_dimensions():
    trial = SIZED | {"steps": 3, "cac1": 0.5, "cac2": 0.5}
    arrays = {name: np.array(value) for name, value in trial.items()}
    found, expected = (
        core.run_crt2_design("power", trial_design="stepped_wedge", **given)
        for given in (arrays, trial)
    )
    assert found.equals(expected)


@pytest.mark.parametrize("kind", [list, np.array, lambda pair: pd.Series(pair, index=[5, 3])])
def test_margins_may_be_any_ordered_pair(kind):
    expected = core.calc_pwr_conj_test(**SIZED, deltas=(0.03, -0.01))
    assert core.calc_pwr_conj_test(**SIZED, deltas=kind((0.03, -0.01))) == expected


@pytest.mark.parametrize("deltas", [0.1, np.array(0.1), "01", (1, 2, 3), {0.1, 0.2}, {0: 1, 1: 2}])
def test_other_margins_are_refused(deltas):
    with pytest.raises(DesignError, match=r"^deltas must be a pair"):
        core.calc_pwr_conj_test(**SIZED, deltas=deltas)


@pytest.mark.parametrize("several", [range(5, 9), [5, 6], np.arange(5, 9), pd.Series([5, 6])])
def test_several_values_are_pointed_to_evaluate(several):
    with pytest.raises(DesignError, match=r"^K must be one number.*call evaluate"):
        core.run_crt2_design("power", **SIZED | {"K": several})


def test_trials_may_be_written_as_a_float():
    expected = core.simulate(**SIZED, trials=10_000, seed=1)
    assert core.simulate(**SIZED, trials=1e4, seed=np.array(1)).equals(expected)


@pytest.mark.parametrize(
    ("treated", "margin", "as_if_higher", "needed"), [(0.18, 0.05, 174, 33), (0.22, 0.1, 13, 27)]
)
def test_non_inferiority_where_an_event_should_fall(treated, margin, as_if_higher, needed):
    trial = {"power": 0.8, "m": 30, "beta2": 0.2, "varY2": 0.2, "rho01": 0.05, "rho02": 0.05}
    trial |= {"varY1": (0.16 + treated * (1 - treated)) / 2}

    def clusters(sign, delta, **better):
        signed = {"beta1": sign * (treated - 0.2), "rho1": sign * 0.01, "rho2": sign * 0.05}
        return core.calc_K_conj_test(**trial, **signed, deltas=(delta, 0), **better).K1

    assert clusters(1, -margin) == as_if_higher
    assert clusters(1, margin, better1="lower") == clusters(-1, -margin) == needed


@pytest.mark.parametrize("name", ["cluster_correlation", "p0_1", "sd2"])
def test_a_keyword_of_tables_is_pointed_to_evaluate(name):
    with pytest.raises(TypeError, match=f"'{name}'. To give a design in that way, call evaluate"):
        core.calc_pwr_conj_test(**SIZED, **{name: 0.1})


def test_a_ratio_as_text_is_told_its_number():
    with pytest.raises(DesignError, match="give r=2/3"):
        core.calc_pwr_conj_test(**SIZED, r="3:2")


def test_evaluate_says_how_it_takes_margins():
    design = SIZED | {"deltas": (-0.1, 0)}
    with pytest.raises(DesignError, match="margins as delta1 and delta2"):
        core.evaluate(design)
    with pytest.warns(core.DesignWarning, match="margins as delta1 and delta2"):
        core.evaluate([design])
