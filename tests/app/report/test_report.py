import io
import re

import docx
import pytest

from crt2power_app.report.code import python_code, r_code, r_differences
from crt2power_app.report.statement import statement
from crt2power_app.report.word import word_report
from crt2power_core import __version__
from tests import plain
from tests.app.forms import AWKWARD_NAMES, results
from tests.designs import CIRCL

EVERYTHING = {
    "r": 1.5,
    "cv": 0.4,
    "dropout": 0.1,
    "beta1": -0.12,
    "delta2": 0.02,
    "better2": "higher",
    "alpha": 0.04,
}


def test_the_statement_covers_what_consort_and_delta2_ask_for():
    text = statement(results(tab="K", name1="blood pressure control", name2="reach"))
    half, larger = (
        plain.power(
            CIRCL | {"K": 15, "m": 300, "rho01": icc, "rho02": icc}, "conjunctive_2sided", "F"
        )
        for icc in (0.0125, 0.0375)
    )
    for phrase in [
        "parallel, two-arm cluster-randomized trial",
        "1:1 ratio",
        "0.1 for blood pressure control (total variance 0.23",
        "conjunctive (intersection-union) test of the null hypothesis",
        "two-sided test at the 5% level",
        "bivariate t distribution with 26 degrees of freedom",
        "0.025 for blood pressure control and 0.025 for reach",
        "0.05 in the same person and 0.01 in different people",
        "equal size, and no dropout",
        "15 clusters per arm (30 in total)",
        "4,500 people per arm; 9,000 in total",
        "81.5% power",
        f"half as large, power would be {half:.1%}",
        f"one and a half times as large, power would be {larger:.1%}",
        "Owen, Li, Liu and Spiegelman (2026)",
    ]:
        assert phrase in text


@pytest.mark.parametrize(
    ("changes", "phrase"),
    [
        (
            {"rho1": 0.02},
            "half as large (and the outcomes' correlation in different people scaled",
        ),
        ({"rho01": 0.7}, "ICCs one and a half times as large are not possible"),
        ({"tab": "m"}, "no cluster size would reach the target"),
        ({"r": 0.5, "K": 11}, "11 treatment and 6 control clusters (17 in total)"),
        ({"form1": "proportions", "p0_1": 0.3, "p1_1": 0.42}, "12 percentage points"),
        (
            {"delta1": 0.05, "better1": "higher", "test": "conjunctive_1sided"},
            "non-inferiority margin of −0.05 or",
        ),
        ({"delta1": 0.05, "better1": "higher"}, "it cannot show non-inferiority"),
        (
            {"delta1": 0.05, "better1": "higher", "test": "combined"},
            "does not use the margins entered",
        ),
        (
            {"form1": "proportions", "p0_1": 0.3, "p1_1": 0.4, "delta1": 0.01, "better1": "higher"},
            "−1 percentage point or",
        ),
        ({"test": "bonferroni"}, "80.5% power for the weaker outcome"),
        ({"test": "dap", "rho2": 0.5}, "(3.56% for each outcome)"),
        (EVERYTHING, "Lower values are better for the health outcome"),
        (EVERYTHING, "10% of people are expected to drop out"),
    ],
)
def test_the_statement_follows_the_design(changes, phrase):
    assert phrase in statement(results(**changes))


@pytest.mark.parametrize("tab", ["power", "K", "m"])
@pytest.mark.parametrize(("key", "dist"), plain.RESULTS)
def test_the_python_code_prints_the_number_on_screen(tab, key, dist, capsys):
    found = results(
        **EVERYTHING, tab=tab, test=key, dist=dist, name1=AWKWARD_NAMES[4], name2='"; x'
    )
    exec(python_code(found), {})
    printed = float(re.search(r"(?:K1=|^)([\d.]+)", capsys.readouterr().out)[1])
    assert printed == found.planned.answer
    power = found.planned.power_text.replace(">", "more than ")
    assert f"gives {power} power" in statement(found)


def test_the_r_call_is_recoded_and_has_only_arguments_that_r_takes():
    code = r_code(results(**EVERYTHING, test="sidak"))
    call = " ".join(line.strip() for line in code.splitlines() if not line.startswith("#"))
    assert call.endswith(
        'calc_pwr_pval_adj( dist = "F", K = 15, m = 300, alpha = 0.04, beta1 = 0.12, beta2 = 0.1, '
        "varY1 = 0.23, varY2 = 0.25, rho01 = 0.025, rho02 = 0.025, rho2 = -0.05, r = 1.5 )"
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"beta2": -0.1}, "does not recode"),
        ({"dropout": 0.1}, "dropout"),
        ({"cv": 0.3, "test": "dap"}, "takes them as equal"),
        ({"cv": 0.3}, "moves with the outcomes' units"),
        ({"rho01": 0, "rho1": 0}, "ICC of 0"),
        ({"test": "combined", "varY1": 0.001, "varY2": 0.001}, "combined variance"),
        ({"test": "dap", "rho2": -0.3}, "negative rho2"),
        ({"r": 1.5}, "nominal ratio"),
        ({"dist": "F"}, "at random"),
        ({"tab": "m", "K": 12}, "rounds power"),
        ({"tab": "K", "beta1": 0.003}, "stops searching"),
        ({"tab": "K", "beta1": 5, "beta2": 5}, "error"),
    ],
)
def test_each_difference_from_r_gets_its_line(changes, words):
    assert r_differences(results(dist="Chi2")) == []
    assert any(words in line for line in r_differences(results(**{"dist": "Chi2"} | changes)))


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_the_word_file_holds_the_whole_report(name):
    found = results(tab="m", name1=name)
    document = docx.Document(io.BytesIO(word_report(found, "https://example.org/?v=1")))
    paragraphs = [paragraph.text for paragraph in document.paragraphs]
    cells = [cell.text for table in document.tables for row in table.rows for cell in row.cells]
    assert {statement(found), "https://example.org/?v=1"} <= set(paragraphs)
    assert any(__version__ in paragraph for paragraph in paragraphs)
    assert {"237", "Half as large", "Šidák", f"ICC: {found.entry.names[0]}"} <= set(cells)
