"""Two clusters, with a line for each of the four correlations."""

from htmltools import HTML, Tag, tags

_ICC, _BETWEEN = "var(--accent)", "var(--caution)"
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 218, 92, 176


def correlation_drawing() -> Tag:
    iccs = _link(_LEFT, _TOP, _RIGHT, _TOP, "ρ₀₁", _ICC) + _link(
        _LEFT, _BOTTOM, _RIGHT, _BOTTOM, "ρ₀₂", _ICC
    )
    between = _link(_LEFT, _TOP, _RIGHT, _BOTTOM, "ρ₁", _BETWEEN) + _link(
        _LEFT, _TOP, _LEFT, _BOTTOM, "ρ₂", _BETWEEN
    )
    return tags.figure(
        tags.div(
            _cluster("Cluster 1", "AB", iccs, "Each ICC joins two people on the same outcome."),
            _cluster(
                "Cluster 2",
                "CD",
                between,
                "ρ₂ joins one person's two outcomes; ρ₁ joins one person's first outcome to "
                "another person's second.",
            ),
        ),
        tags.figcaption(
            "Y₁ and Y₂ are a person's two outcomes. The ICCs, ρ₀₁ and ρ₀₂, join two people on one "
            "outcome. ρ₂ joins one person's two outcomes, and ρ₁ joins different outcomes of "
            "different people. All four hold in every cluster; none joins two clusters. "
            "ρ₂ applies only where some people give both outcomes."
        ),
        class_="drawing",
    )


def _cluster(title: str, people: str, links: str, description: str) -> HTML:
    outlines, outcomes = "", ""
    for x, person in zip((_LEFT, _RIGHT), people, strict=True):
        outlines += (
            f'<rect x="{x - 42}" y="40" width="84" height="168" rx="14" '
            'fill="var(--card)" stroke="var(--line)"/>'
            f'<text x="{x}" y="60" font-size="13" fill="var(--muted)">Person {person}</text>'
        )
        for y, name in ((_TOP, "Y₁"), (_BOTTOM, "Y₂")):
            outcomes += (
                f'<circle cx="{x}" cy="{y}" r="18" fill="var(--wash)" stroke="var(--muted)"/>'
                f'<text x="{x}" y="{y + 5}">{name}</text>'
            )
    return HTML(
        f'<svg viewBox="0 0 280 222" role="img" aria-label="{title}. {description}" '
        'text-anchor="middle" font-size="15" fill="var(--ink)">'
        '<rect x="1" y="1" width="278" height="220" rx="18" '
        'fill="var(--page)" stroke="var(--line)"/>'
        f'<text x="140" y="26" font-weight="600">{title}</text>{outlines}{links}{outcomes}</svg>'
    )


def _link(x1: int, y1: int, x2: int, y2: int, symbol: str, colour: str) -> str:
    x, y = (x1 + x2) / 2, (y1 + y2) / 2
    return (
        f'<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}" stroke="{colour}" stroke-width="2.5"/>'
        f'<rect x="{x - 19}" y="{y - 12}" width="38" height="24" rx="12" fill="{colour}"/>'
        f'<text x="{x}" y="{y + 4}" fill="var(--card)">{symbol}</text>'
    )
