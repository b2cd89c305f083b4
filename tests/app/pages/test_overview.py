import re

from crt2power_app.form.labels import LABELS, Label
from crt2power_app.pages.overview.formulas import method_formulas
from crt2power_app.pages.overview.guide import input_guide
from crt2power_app.pages.overview.page import overview_tab
from crt2power_app.ui.methods import HYPOTHESES


def entries(labels):
    return re.findall(r"<code>(.*?)</code>", str(input_guide(labels)))


def test_the_guide_has_an_entry_for_each_explained_input_and_folds_outcome_2_into_1():
    names = ("m", "m1", "m2", "rho1", "rho2", "r2_person1", "r2_person2", "cac12")
    labels = {name: Label("Text", "", "Help", "Guide") for name in names}
    labels["sd1"] = Label("Text", "", "Help")
    assert entries(labels) == ["m", "m1, m2", "rho1", "rho2", "r2_person1, r2_person2", "cac12"]


def test_the_guide_names_every_explained_input_of_the_form_once():
    named = ", ".join(entries(LABELS)).split(", ")
    assert {named.count(name) for name, label in LABELS.items() if label.guide} == {1}


def test_the_two_cards_choose_the_recommended_tests():
    chosen = re.findall(r'data-action="plan" data-test="(\w+)" data-tab="K"', str(overview_tab()))
    assert chosen == ["conjunctive_2sided", "disjunctive_2df"]


def test_the_p_value_adjustments_stand_in_a_group_of_their_own():
    groups = str(method_formulas()).split("<h3>")[1:4]
    assert [group.partition("</h3>")[0] for group in groups] == list(HYPOTHESES.values())
    assert [group.count("<h4>") for group in groups] == [1, 3, 1]
    assert "P-value adjustments" in groups[0]
