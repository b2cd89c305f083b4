"""What the trialist calls the clusters and the people in them."""

from typing import NamedTuple

from crt2power_core.text import counted


class Noun(NamedTuple):
    one: str
    many: str

    def __call__(self, number: float) -> str:
        return counted(number, self.one, self.many)


class Nouns(NamedTuple):
    cluster: Noun
    person: Noun  # those whom m counts
    other: Noun  # those who give an outcome that is measured on others


def _by_plural(*entries: str) -> dict[str, Noun]:
    pairs = (entry.split("/") if "/" in entry else (entry, entry + "s") for entry in entries)
    return {many: Noun(one, many) for one, many in pairs}


# By field. The first of each is its default; links hold the plurals, so none may be removed.
NOUNS = {
    "cluster_noun": _by_plural(
        "cluster", "clinic", "practice", "hospital", "ward", "care home", "school", "village",
        "community/communities", "site", "team",
    ),
    "person_noun": _by_plural(
        "person/people", "patient", "client", "resident", "pupil", "child/children", "household"
    ),
    "other_noun": _by_plural(
        "staff member/staff", "clinician", "nurse", "teacher", "carer", "other person/other people"
    ),
}  # fmt: skip
