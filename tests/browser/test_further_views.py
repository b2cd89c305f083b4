import io

import docx
import pytest
from playwright.sync_api import expect

from crt2power_core import detectable_effects
from tests.designs import CIRCL


def test_sensitivity_on_the_power_tab(app):
    page = app("tab=power&name1=<b>BP</b>").go("Sensitivity")
    planned = page.drawn("sensitivity")[7]
    assert planned["y"][planned["x"].index(0.025)] == pytest.approx(0.81490948)
    expect(page("#curves .xtitle")).to_contain_text("ICC: <b>BP</b>")
    assert "81.5%" in str(page.drawn("heat-map")[0]["text"])

    page.choose(vary="K").type(vary_from="10", vary_to="20")
    expect(page("#curves summary + .caption")).to_contain_text("by treatment clusters")
    assert page.csv("curves")["K"].tolist() == list(range(10, 21))
    page.type(vary_to="5")
    expect(page("#vary_to_error")).to_contain_text("must end above")
    expect(page("#curves .chart")).to_have_count(0)

    page.type(target="90%")
    expect(page("#detectable")).to_contain_text("with 90% power")
    expected = detectable_effects(power=0.9, K=15, m=300, **CIRCL)["beta1_F"].tolist()
    assert page.csv("detectable")["beta1"].tolist()[8:] == pytest.approx(expected)
    expect(page.go("Clusters (K)")("#power")).to_have_value("90%")
    expect(page("#vary")).to_have_value("rho01")
    expect(page("#vary_to")).to_have_value("")


@pytest.mark.parametrize(("tab", "answer"), [("K", 15), ("m", 237)])
def test_sensitivity_on_the_size_tabs(app, tab, answer):
    page = app(f"tab={tab}&view=sensitivity")
    planned = page.drawn("sensitivity")[7]
    assert planned["y"][planned["x"].index(0.025)] == answer
    assert answer in page.csv("heat_map").iloc[:, 2].tolist()
    expect(page("#trade_off")).to_contain_text("at least 13 clusters")
    assert (
        page.csv("trade_off")["treatment_clusters"][0] == page.drawn("trade-off")[0]["x"][0] == 13
    )
    expect(page("#detectable")).to_be_hidden()


def test_error_rates(app):
    page = app("tab=power").type(K=6).choose(test="disjunctive_2df", dist="Chi2").go("Error rates")
    assert page.drawn("false-positive-rates")[1]["x"][5] == pytest.approx(0.121, abs=0.004)
    expect(page(".reading").first).to_contain_text("clearly above the 5% intended")
    assert len(page.csv("errors_view")) == 16


def test_the_caution_beside_dap(app):
    page = app("tab=power").type(m=100, rho01=0.1, rho02=0.1, rho1=0.005, rho2=0.9)
    expect(page(".chart .ytick").filter(has_text="D/AP")).to_contain_text("9.1%")
    expect(page.go("Table").row("table_view", "D/AP")).to_contain_text("9.1%")


def test_report(app):
    page = app("tab=K").type(name1="<b>BP</b>", name2="=1+1").go("Report")
    paragraphs = page("#statement p").all_inner_texts()
    assert "co-primary outcomes are <b>BP</b> and =1+1," in paragraphs[2]
    page.page.get_by_label("Copy the statement").click()
    assert page.clipboard().split("\n\n") == paragraphs
    word = docx.Document(io.BytesIO(page.download(page("text=Download Word"))))
    assert {*paragraphs, page.page.url} <= {p.text for p in word.paragraphs}
    page("text=Code for a statistician").click()
    expect(page("#r_code")).to_be_visible()
    expect(page("#r_code")).to_contain_text("calc_K_conj_test(")
