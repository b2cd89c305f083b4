import pytest

from crt2power_app.form.fields import KEPT
from crt2power_app.views.planning.paragraphs import additions
from crt2power_core import assurance
from tests.app.forms import KINDS, results
from tests.app.views.test_cost import OUTCOMES, PRICES

PILOT = {"pilot_clusters": "8", "pilot_size": "25"}


def test_nothing_is_offered_until_its_inputs_are_given():
    assert additions(results(), KEPT) == {}
    assert additions(results(K=2), KEPT | PRICES | PILOT) == {}


def test_the_assurance_paragraph():
    found = results(**OUTCOMES, K=17, m=40, cluster_noun="schools", person_noun="pupils")
    text = additions(found, KEPT | PILOT)["report_assurance"].write()
    with pytest.warns(match="A pilot of 8"):
        table = assurance(power=0.8, K=17, m=40, pilot_clusters=8, pilot_size=25, **OUTCOMES)
    mean, chance = table.loc["conjunctive_2sided", ["mean_F", "chance_F"]]
    assert "as uncertain as estimates from a pilot of 8 schools, with on average 25 pupils" in text
    assert f"is {mean:.1%}, and the chance that its power reaches 80% is {chance:.0%}." in text
    assert "taken as known" in text and "prior" in text


@pytest.mark.parametrize(
    ("kind", "fields", "said"),
    [
        ("plain", {"budget": "x"}, "20 per person recruited, the trial will cost 270,000 in all."),
        ("plain", {"cost_person": "0"}, "will cost 90,000"),
        (
            "plain",
            {"cost_person_control": "10"},
            "10 in the control arm), the trial will cost 225,",
        ),
        ("staff", {}, "3,000 per clinic (its staff included) and 20 per patient"),
        ("cohort", {}, "recruited and followed, the trial will cost 270,000"),
        ("wedge", {}, f"will cost {18 * 3000 + 18 * 5 * 30 * 20:,}"),
    ],
)
def test_the_cost_is_that_of_the_planned_trial(kind, fields, said):
    found = results(**{"K": 15, "m": 300} | KINDS[kind])
    assert said in additions(found, KEPT | PRICES | fields)["report_cost"].write()


@pytest.mark.parametrize(
    ("form", "fields", "said"),
    [
        (KINDS["wedge"], PILOT, "one period"),
        ({}, {"pilot_size": "25"}, "correct the pilot’s size"),
        ({"power": "x"}, PILOT, "correct the target power"),
        ({}, {"cost_cluster": "3000"}, "correct the costs"),
    ],
)
def test_a_paragraph_that_cannot_be_written_says_why(form, fields, said):
    [(write, problem)] = additions(results(**form), KEPT | fields).values()
    assert write is None and said in problem
