from urllib.parse import parse_qs

from crt2power_app.form.fields import DEFAULTS, KEPT
from crt2power_app.form.link import read_link, write_link
from tests.app.forms import typed


def test_a_link_holds_only_the_kept_fields_that_differ_from_their_defaults():
    assert write_link(typed() | KEPT) == write_link(typed())
    query = parse_qs(write_link(typed() | KEPT | {"grid_m": ""}), keep_blank_values=True)
    assert {name: query[name] for name in KEPT if name in query} == {"grid_m": [""]}


def test_kept_fields_come_back_whole_and_without_a_notice():
    changed = {"grid_K": " ".join(map(str, range(1000, 1100))), "grid_r": "x&y", "comparison": "IV"}
    texts, notices, _ = read_link(write_link(typed() | changed))
    assert {name: texts[name] for name in KEPT} == KEPT | changed
    assert notices == []


def test_a_kept_field_is_no_part_of_the_design():
    assert not KEPT.keys() & DEFAULTS.keys()
    texts, notices, _ = read_link("grid_K=5")
    assert (texts["tab"], notices) == ("overview", [])
