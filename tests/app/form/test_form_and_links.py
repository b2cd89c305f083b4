from urllib.parse import parse_qs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crt2power_app.form.entry import read_form
from crt2power_app.form.examples import CIRCL, EXAMPLES
from crt2power_app.form.link import read_link, write_link
from crt2power_app.views.hints import hints
from crt2power_app.views.results import calculate
from crt2power_core.trial.parameters import BASIC_INPUTS
from tests.app.forms import AWKWARD_NAMES, results, typed
from tests.designs import reference


def test_the_form_opens_on_circl():
    row = reference("hard_cases").iloc[0].fillna(0.8)
    assert read_form(CIRCL).numbers.items() >= {name: row[name] for name in BASIC_INPUTS}.items()


def test_the_examples_give_the_papers_answers():
    answers = [calculate(read_form(each.texts)).planned.answer for each in EXAMPLES.values()]
    assert answers == pytest.approx([15, 24, 0.863, 0.8308, 9, 468, 0.638], abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "field", "message"),
    [
        ({"tab": "K", "power": "80"}, "power", "got 80. For 80%, enter 0.8."),
        ({"varY1": "1,250"}, "varY1", 'Total variance is ambiguous: "1,250" could be 1.25 or 1250'),
        ({"K": ""}, "K", "Clusters per arm is missing"),
        ({"alpha": ""}, "alpha", "False positive rate is missing"),
        ({"rho1": "0.5"}, "rho1", "With these ICCs, ρ₁ must lie between −0.025 and 0.025"),
        ({"form1": "sd", "sd1": "-2"}, "sd1", "Standard deviation must be"),
        ({"form2": "proportions", "p0_2": "30", "p1_2": "40%"}, "p0_2", "For 30%, enter 0.3."),
    ],
)
def test_a_bad_field_gets_its_own_message(changes, field, message):
    errors = read_form(typed(**changes)).blocking_errors
    assert list(errors) == [field]
    assert message in errors[field]


def test_the_field_solved_for_may_hold_anything():
    assert results(tab="K", K="junk").planned.answer == 15


def test_proportions_weigh_the_arms_by_the_allocation_ratio():
    entry = read_form(typed(form1="proportions", p0_1="5%", p1_1="0,3", r=2))
    assert entry.value("beta1") == pytest.approx(0.25)
    assert entry.value("varY1") == pytest.approx((2 * 0.3 * 0.7 + 0.05 * 0.95) / 3)
    lines = hints(entry, calculate(entry))
    assert "normal approx" in lines["outcome1_derived"]
    assert "Design effect 8.475" in lines["outcome1_derived"]
    assert "under 0.1" in lines["outcome1_caution"]
    assert lines["outcome2_caution"] == ""


@pytest.mark.parametrize("iccs", [(0.02, 0.03), (0.5, 0.5), (0, 0.1), (0.999, 1e-9)])
def test_both_ends_of_a_range_shown_can_be_typed_in(iccs):
    texts = typed(rho01=iccs[0], rho02=iccs[1], rho1=0, rho2=0)
    lines = hints(read_form(texts), None)
    for name in ("rho1", "rho2"):
        ends = lines[f"{name}_range"].removeprefix("Allowed: ").removesuffix(" only").split(" to ")
        for end in ends:
            assert name not in read_form(texts | {name: end}).errors


def test_a_link_holds_every_input_as_a_plain_number():
    query = parse_qs(write_link(typed(alpha="2,5 %", m="1,000")))
    assert set(query) >= {"v", "tab", *BASIC_INPUTS}
    assert (query["alpha"], query["m"]) == (["0.025"], ["1000"])


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_a_link_restores_the_form(name):
    texts = typed(name1=name, form2="standardized", d2=0.3, view="report", test="dap", dist="Chi2")
    opened = read_link(write_link(texts))
    assert opened.notices == []
    before, after = read_form(texts), read_form(opened.texts)
    assert (after.numbers, after.names, after.planned) == (
        before.numbers,
        before.names,
        before.planned,
    )


def test_a_stored_link_of_format_1_opens_whole():
    """Never edit this link: users hold ones like it."""
    texts, notices, _ = read_link(
        "?v=1&tab=K&power=0.9&K=15&m=40&alpha=0.025&p0_1=0.3&p1_1=0.45&d2=-0.4&scale2=12"
        "&rho01=0.03&rho02=0.05&rho1=-0.01&rho2=-0.2&r=1.5&cv=0.4&dropout=0.1&delta1=-0.02"
        "&delta2=0&view=table&test=conjunctive_1sided&dist=F&form1=proportions"
        "&form2=standardized&name1=Screened&name2=%E8%A1%80%E5%9C%A7"
    )
    entry = read_form(texts)
    assert (notices, entry.names, texts["view"]) == ([], ("Screened", "血圧"), "table")
    assert (entry.unknown, entry.planned.column) == ("K", "conjunctive_1sided_F")
    assert [entry.value(name) for name in BASIC_INPUTS] == pytest.approx(
        [
            0.9,
            15,
            40,
            0.025,
            0.15,
            -4.8,
            0.2325,
            144,
            0.03,
            0.05,
            -0.01,
            -0.2,
            1.5,
            0.4,
            0.1,
            -0.02,
            0,
        ]
    )
    texts, notices, _ = read_link("v=1&tab=power&form1=sd&beta1=2&sd1=5")
    assert read_form(texts).value("varY1") == 25


@pytest.mark.parametrize(
    ("extra", "notice"),
    [
        ("rho_1=0.2", 'unknown key, "rho_1"'),
        ("tab=size", 'bad tab, "size"'),
        ("v=2", 'format v="2"'),
        ("beta1=lots", "bad beta1"),
        ("m=20", "m more than once"),
        ("sd1=4", "gives sd1, but enters that outcome another way"),
    ],
)
def test_a_link_says_what_it_could_not_use(extra, notice):
    assert any(notice in text for text in read_link(f"{extra}&{write_link(typed())}").notices)


def test_a_partial_link_says_what_it_borrowed():
    texts, [notice], _ = read_link("m=50&power=0.9&beta1=0.3&beta2=0.3&varY1=1&varY2=1&rho01=0.1")
    assert texts["tab"] == "K"
    assert "does not give rho02, rho1, rho2," in notice
    assert read_link("tab=m").notices == read_link("").notices == []


@given(st.dictionaries(st.sampled_from(list(CIRCL)), st.text(max_size=8)))
def test_anything_typed_survives_a_reload(changes):
    entry = read_form(typed(**changes))
    again = read_form(read_link(write_link(typed(**changes))).texts)
    assert again.errors.keys() == entry.errors.keys()
    assert again.numbers == entry.numbers
