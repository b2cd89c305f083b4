"""The Overview tab: what this is for, the inputs, the methods, and how to choose."""

from typing import NamedTuple

from htmltools import HTML, Tag, TagChild, tags

from crt2power_core.inference import TESTS
from crt2power_core.trial import PARAMETERS

from ... import citations
from ...form.examples import CIRCL
from ...form.fields import outcome_of
from ...form.labels import LABELS
from ...form.link import write_link
from ...ui.dark_mode import swatch
from ...ui.methods import TEST_COLOURS
from ...ui.widgets import button, shown_when
from ...views.wording import WHY_SMALL_SAMPLE
from .cluster_drawing import cluster_drawing


class Method(NamedTuple):
    title: str
    family: str
    question: str
    null: str
    alternative: str
    formulas: tuple[str, ...]


def _ratio(name: str, top: str, bottom: str) -> str:
    over = '<span class="sr-only"> divided by </span>'
    return f'{name} = <span class="ratio"><span>{top}</span>{over}<span>{bottom}</span></span>'


_NEITHER, _EITHER = "β₁ = 0 and β₂ = 0", "β₁ ≠ 0 or β₂ ≠ 0"
_METHODS = (
    Method(
        "P-value adjustments", "pval_adj",
        "Is either outcome significant on its own, at a stricter level? The power shown is that "
        "of the weaker outcome.",
        _NEITHER, _EITHER,
        ("λ = min(z₁², z₂²)", "Bonferroni level: α / 2", "Šidák level: 1 − (1 − α)<sup>1/2</sup>",
         "D/AP level: 1 − (1 − α)<sup>1/M</sup>", "with M = 2<sup>1 − |ρ₂|</sup>"),
    ),
    Method(
        "Combined outcomes", "comb_outcome",
        "Does the sum of the two outcomes improve? They are added in their own units, so they "
        "should be on like scales.",
        "β₁ + β₂ = 0", "β₁ + β₂ ≠ 0",
        (_ratio("λ", "(β₁ + β₂)²", "s₁² + s₂² + 2c s₁ s₂"),),
    ),
    Method(
        "Single weighted 1-DF test", "single_1dftest",
        "Do the two outcomes improve on average, each measured in its own standard errors?",
        "z₁ + z₂ = 0", "z₁ + z₂ ≠ 0",
        (_ratio("λ", "(z₁ + z₂)²", "2 (1 + c)"),),
    ),
    Method(
        "Disjunctive 2-DF test", "disj_2dftest",
        "Looking at both outcomes at once, has anything changed, in any direction?",
        _NEITHER, _EITHER,
        (_ratio("λ", "z₁² + z₂² − 2c z₁ z₂", "1 − c²"),),
    ),
    Method(
        "Conjunctive test", "conj_test",
        "Do both outcomes improve? Each must be significant at the full level α. This is the only "
        "method that can show both.",
        "β₁ = 0 or β₂ = 0", "β₁ ≠ 0 and β₂ ≠ 0",
        ("One-sided: P(T₁ &gt; t, T₂ &gt; t)", "Two-sided: P(|T₁| &gt; t, |T₂| &gt; t)"),
    ),
)  # fmt: skip


def overview_tab() -> Tag:
    sections = _introduction(), _choosing(), _methods(), _inputs(), _sources()
    return tags.div(*sections, shown_when("tab", "overview"), class_="page overview")


def _card(title: str, *content: TagChild) -> Tag:
    return tags.section(tags.h2(title), *content, class_="card")


def _go(text: str, tab: str) -> Tag:
    return button(text, "tab", data_value=tab)


def _introduction() -> Tag:
    example = f"?{write_link({**CIRCL, 'tab': 'K'})}"
    return tags.section(
        tags.h1("Size a cluster trial with two co-primary outcomes"),
        tags.p(
            "Hybrid type 2 trials randomize clinics, schools or villages, and judge both a health "
            "outcome and an implementation outcome. This tool finds their power, number of "
            "clusters or cluster size by five methods side by side, and drafts the paragraph for "
            "your protocol.",
            class_="lead",
        ),
        tags.div(
            tags.a("Open a worked example", href=example, data_design="", class_="button primary"),
            _go("Find the power", "power"),
            _go("Find the number of clusters", "K"),
            _go("Find the cluster size", "m"),
            class_="toolbar",
        ),
        class_="hero",
    )


def _choosing() -> Tag:
    return _card(
        "Which method? First ask: must both outcomes improve, or is one enough?",
        tags.div(
            tags.div(
                tags.h3("Both must improve"),
                tags.p(
                    "Use the ", tags.strong("conjunctive test"), ". It needs a larger trial than "
                    "the best of the others, because it proves more. In most of the paper's "
                    "scenarios it still had more power than Bonferroni.",
                ),
                tags.p(
                    "Two-sided is the usual choice. One-sided needs fewer clusters, but looks "
                    "only for benefit; use it for non-inferiority, or if your funder accepts it."
                ),
            ),
            tags.div(
                tags.h3("One is enough"),
                tags.p(
                    "Over 45,000 scenarios, the paper found the ", tags.strong("single 1-DF test"),
                    " usually most powerful when the two standardized effects are alike, and the ",
                    tags.strong("disjunctive 2-DF test"), " when they differ. P-value adjustments "
                    "never beat the 1-DF or the combined test.",
                ),
            ),
            class_="tiles",
        ),
        tags.p(
            tags.strong("Fix the method in your protocol before you see any data."),
            " Choosing afterwards whichever test does best makes a false positive more likely.",
        ),
        tags.p(WHY_SMALL_SAMPLE),
    )  # fmt: skip


def _methods() -> Tag:
    def tile(method: Method) -> Tag:
        colours = [
            TEST_COLOURS[test.key] for test in TESTS.values() if test.family == method.family
        ]
        swatches = [HTML(swatch(colour)) for colour in colours]
        return tags.div(
            tags.div(tags.h3(*swatches, method.title), tags.p(method.question)),
            tags.dl(
                tags.dt("Null"),
                tags.dd(method.null, class_="maths"),
                tags.dt("Alternative"),
                tags.dd(method.alternative, class_="maths"),
            ),
            tags.div(
                *(tags.p(HTML(formula)) for formula in method.formulas), class_="maths formula"
            ),
        )

    notation = tags.div(
        tags.div(
            tags.h3("Notation"),
            tags.p(
                "s is the standard error of an estimated effect β, z = β / s, and c is the "
                "correlation of the two estimates; the formulas here are for equal arms and "
                "clusters. Power rises with the non-centrality λ, which has 1 degree of freedom "
                "(DF) except in the 2-DF test. The conjunctive test's power is the chance that "
                "both statistics T pass the critical value t."
            ),
        ),
        tags.div(
            tags.p(HTML(_ratio("s²", "2σ² (1 + (m − 1) ρ₀)", "K m"))),
            tags.p(HTML(_ratio("c", "2σ₁σ₂ (ρ₂ + (m − 1) ρ₁)", "K m s₁ s₂"))),
            class_="maths formula",
        ),
        class_="notation",
    )
    return _card("The five methods", tags.div(*map(tile, _METHODS), notation, class_="methods"))


def _inputs() -> Tag:
    entries = []
    for name, parameter in list(PARAMETERS.items())[:17]:
        if outcome_of(name) == 2:
            continue
        same = [parameter, PARAMETERS[name[:-1] + "2"]] if outcome_of(name) else [parameter]
        label = LABELS[parameter.name].text
        label = f"Correlation, {label.lower()}" if name in ("rho1", "rho2") else label
        symbols = tags.span(", ".join(LABELS[p.name].symbol for p in same), class_="symbol")
        names = tags.code(", ".join(p.name for p in same))
        entries.append(
            tags.div(
                tags.dt(label, " ", symbols, " ", names), tags.dd(LABELS[parameter.name].guide)
            )
        )
    distribution = (
        "Small-sample results use the F and t distributions, with 4 fewer degrees of freedom than "
        "there are clusters. Large-sample results use χ² and the normal."
    )
    entries.append(tags.div(tags.dt("Distribution ", tags.code("dist")), tags.dd(distribution)))
    return _card("A guide to the inputs", cluster_drawing(), tags.dl(*entries, class_="guide"))


def _sources() -> Tag:
    return _card(
        "Sources",
        tags.p(
            "This is an independent implementation of the methods of Melody Owen, Fan Li, Ruyi Liu "
            "and Donna Spiegelman. Please cite their paper:"
        ),
        tags.ul(
            tags.li(citations.PAPER),
            tags.li(
                "Their R package, crt2power, is ",
                tags.a("on CRAN", href=citations.R_PACKAGE_CRAN),
                " and ",
                tags.a("on GitHub", href=citations.R_PACKAGE_SOURCE),
                ". The CIRCL example is taken from it.",
            ),
            tags.li(
                "Unequal cluster sizes follow ",
                tags.a(
                    citations.UNEQUAL_SIZES, href=f"https://doi.org/{citations.UNEQUAL_SIZES_DOI}"
                ),
                ".",
            ),
        ),
    )
