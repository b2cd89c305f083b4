import io
import re

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

from crt2power_app.pages.compare.grid_form import PAPER_TEXTS, read_grid
from crt2power_app.pages.compare.jobs import run_study, study_csv
from crt2power_app.pages.compare.summary_view import details_panel, finding_panel
from crt2power_core import evaluate
from crt2power_core.batch.grid import PAPER_GRID
from tests.app.forms import html_of, text_of
from tests.designs import COLUMNS

SMALL = PAPER_TEXTS | {"K": "2 6 40", "m": "50", "rho1": "0.01 0.08", "r": "1 0.5", "rho2": "0.3"}


def test_the_lists_open_on_the_papers_grid():
    assert read_grid(PAPER_TEXTS) == (PAPER_GRID, {}, "45,000 scenarios")


@pytest.mark.parametrize(
    "text", ["0.1, 0.25", "0.1,0.25", "0,1 0,25", "0,1; 0,25", "10 % 25%", "0,1, 0,25,", "1/10 1/4"]
)
def test_lists_are_read_as_people_type_them(text):
    assert read_grid(PAPER_TEXTS | {"rho2": text}).grid["rho2"] == (0.1, 0.25)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m", "50,100", "could be one number or several"),
        ("rho2", "0,05,0,1", "could be one number or several"),
        ("K", "4 4.5", "whole numbers"),
        ("K", "", "Enter from 1 to 100 values"),
        ("alpha", "5", "For 5%, enter 0.05"),
        ("rho1", "2", "between −1 and 1"),
        ("beta2", "0.1 0.2", "hold 4 and 2 values"),
    ],
)
def test_a_bad_list_gets_a_message(name, text, message):
    entry = read_grid(PAPER_TEXTS | {name: text})
    assert entry.grid is None
    assert message in entry.errors[name]


def test_a_single_value_pairs_with_a_whole_list():
    assert read_grid(PAPER_TEXTS | {"beta2": "0.4"}).grid == PAPER_GRID


def test_too_large_a_grid_is_refused():
    entry = read_grid(PAPER_TEXTS | {"K": " ".join(map(str, range(3, 70)))})
    assert entry.grid is None
    assert entry.tally.startswith("502,500 scenarios are over the limit of 500,000")


def test_what_is_left_out_is_counted_and_rows_add_up_to_100():
    entry = read_grid(SMALL)
    assert entry.tally.startswith("960 scenarios. Left out: 240 more")
    *_, study = run_study(entry.grid)
    panel = finding_panel(study, "III")
    assert "over 640 scenarios of your own" in text_of(panel)
    assert "Left out: 320 more" in text_of(panel)
    details = details_panel(study, "III", "url")
    assert len([go.Figure(figure) for figure in panel.figures + details.figures]) == 3
    shares = [re.findall(r">(\d+)%</td>", row) for row in html_of(details).split("<tr>")]
    assert {sum(map(int, row)) for row in shares if row} == {100}


def found(comparison="I", **lists):
    *_, study = run_study(read_grid(PAPER_TEXTS | lists).grid)
    return text_of(finding_panel(study, comparison))


@pytest.mark.slow
def test_the_finding_on_the_papers_grid():
    text = found()
    assert "the 2-DF test had the highest mean power, 74.0%, with the 1-DF test less than" in text
    assert "the two-sided conjunctive test had 41.0%" in text
    assert "in 24,760 scenarios, and less in 16,856" in text
    assert "35.6% to 39.5%, is the weaker outcome’s" in text


@pytest.mark.parametrize(
    ("changes", "best", "words"),
    [
        ({}, "single_1df", "the combined test and the 1-DF test had the highest mean power"),
        ({"beta1": "0.01"}, "disjunctive_2df", "outcome, the 2-DF test had the highest mean power"),
        ({"varY2": "1.5"}, "single_1df", "outcome, the 1-DF test had the highest mean power"),
    ],
)
def test_the_finding_follows_the_grid(changes, best, words):
    lists = SMALL | {"K": "6 8", "beta1": "0.4", "beta2": "0.4", "varY1": "1", "varY2": "1"}
    lists |= {"rho01": "0.1", "rho02": "0.1"} | changes
    means = pd.read_csv(io.BytesIO(b"".join(study_csv(read_grid(lists).grid)))).mean()
    text = found("IV", **lists)
    assert f"{words}, {means[f'{best}_Chi2']:.1%}" in text
    assert f"the one-sided conjunctive test had {means['conjunctive_1sided_Chi2']:.1%}" in text


def test_no_test_is_called_best_when_all_are_sure_to_succeed():
    assert "and the 2-DF test had the same mean power" in found(**SMALL | {"K": "5000"})


def test_the_download_holds_every_possible_scenario():
    table = pd.read_csv(io.BytesIO(b"".join(study_csv(read_grid(SMALL).grid))))
    assert len(table) == 960
    np.testing.assert_allclose(table[COLUMNS], evaluate(table)[COLUMNS], rtol=0, atol=5.1e-9)
