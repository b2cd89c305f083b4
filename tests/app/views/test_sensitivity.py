import numpy as np
import pytest

from crt2power_app.views.sensitivity.curves import curves
from crt2power_app.views.sensitivity.detectable import detectable
from crt2power_app.views.sensitivity.heat_map import heat_map
from crt2power_app.views.sensitivity.sweeps import read_span
from crt2power_app.views.sensitivity.trade_off import trade_off
from tests import plain
from tests.app.forms import results, text_of
from tests.designs import CIRCL, PEAKED


@pytest.mark.parametrize("name", ["rho01", "rho02", "rho1", "rho2"])
def test_a_range_stops_where_the_correlations_become_impossible(name):
    found = results(**PEAKED)
    span = read_span(found.entry, name, {"from": "0" if "0" in name else "-1", "to": "0.99"})
    view = curves(found, span, "url")
    x = [row[0] for row in view.csv[1:]]
    assert (x[0], x[-1]) == (span.low, span.high)
    assert PEAKED[name] in x
    assert "correlations become impossible" in text_of(view.panel)


@pytest.mark.parametrize(
    ("typed", "end"),
    [({"from": "x"}, "from"), ({"from": "0.5", "to": "0.1"}, "to"), ({"to": "7"}, "to")],
)
def test_a_bad_range_is_refused(typed, end):
    assert list(read_span(results().entry, "rho01", typed).errors) == [end]


def test_a_curve_gives_what_typing_the_value_would():
    proportions = {"form1": "proportions", "p0_1": 0.2, "p1_1": 0.3, "tab": "K"}
    found = results(**proportions)
    for name in ("p1_1", "r"):
        header, *rows = curves(found, read_span(found.entry, name, {}), "url").csv
        assert header[-1] == "treatment_clusters_conjunctive_2sided_F"
        for row in rows[::9]:
            assert row[-1] == results(**proportions | {name: row[0]}).planned.answer


def test_the_heat_map_marks_impossible_cells_and_computes_the_rest():
    found = results()
    spans = (read_span(found.entry, name, {}, clip=False) for name in ("rho01", "rho1"))
    rows = heat_map(found, *spans, "url").csv[1:]
    assert {note for *_, note in rows} == {"", "impossible"}
    for rho01, rho1, power, note in rows:
        assert (note == "impossible") == (rho1**2 > rho01 * 0.025 + 1e-15) == np.isnan(power)
        if not note:
            design = CIRCL | {"K": 15, "m": 300, "rho01": rho01, "rho1": rho1}
            assert power == pytest.approx(plain.power(design, "conjunctive_2sided", "F"), abs=1e-7)


def test_the_trade_off_starts_at_the_fewest_clusters_that_could_ever_do():
    rows = trade_off(results(), "url").csv[1:]
    assert [15, 15, 237, 7110] in [row[:4] for row in rows]
    best = [plain.power(CIRCL | {"K": K, "m": 10**6}, "conjunctive_2sided", "F") for K in (12, 13)]
    assert best[0] < 0.8 < best[1]
    assert rows[0][0] == 13


def test_detectable_effects_beyond_a_proportions_range_say_so():
    found = results(form1="proportions", p0_1=0.9, p1_1=0.95, K=4)
    assert "Not attainable: a proportion over 100%" in text_of(detectable(found, "").panel)
