"""Four clusters, one for each choice of whom an outcome is measured on."""

from collections.abc import Iterable

from htmltools import HTML, Tag, tags

_PATIENTS = [(x, y) for y in (62, 100) for x in (30, 60, 90)]
_STAFF = [(132, 62), (132, 100)]
_ROOF = (81, 25)


def measured_drawing() -> Tag:
    choices = (
        ("Everyone", "Each patient gives both outcomes.", _PATIENTS),
        ("A subsample", "Say, the patients whose charts are audited.", _PATIENTS[::4]),
        ("Other people", "Say, the clinic’s staff.", _STAFF),
        ("The cluster itself", "Say, one fidelity score a clinic.", [_ROOF]),
    )
    panels = [
        tags.div(_cluster(measured), tags.h3(title), tags.p(example, class_="muted"))
        for title, example, measured in choices
    ]
    return tags.figure(
        tags.figcaption(
            "One outcome is measured on every patient ",
            _key(_person(0, 0, "patient")),
            ". You choose where the other ",
            _key(_mark(0, 0, 11)),
            " is measured.",
        ),
        tags.div(*panels),
        class_="measured",
    )


def _cluster(measured: Iterable[tuple[int, int]]) -> HTML:
    """Hidden from screen readers: the words under it say the same."""
    people = [_person(*at, "patient") for at in _PATIENTS] + [
        _person(*at, "staff") for at in _STAFF
    ]
    marks = [_mark(x, y, 11) if (x, y) == _ROOF else _mark(x + 9, y + 6, 7.5) for x, y in measured]
    return HTML(
        '<svg viewBox="0 0 162 126" aria-hidden="true">'
        '<path class="building" d="M6 38 81 4l75 34v84H6z"/>'
        f'<path class="wall" d="M112 46v68"/>{"".join(people + marks)}</svg>'
    )


def _person(x: int, y: int, role: str) -> str:
    return (
        f'<g class="{role}"><circle cx="{x}" cy="{y - 7}" r="5.5"/>'
        f'<path d="M{x - 9} {y + 13}v-4a9 8 0 0 1 18 0v4z"/></g>'
    )


def _mark(x: int, y: int, size: float) -> str:
    return f'<path class="mark" d="M{x} {y - size}l{size} {size}-{size} {size}-{size}-{size}z"/>'


def _key(shape: str) -> HTML:
    return HTML(f'<svg class="key" viewBox="-12 -14 24 28" aria-hidden="true">{shape}</svg>')
