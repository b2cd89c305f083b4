import os
import random
import re

import pytest

from tests.walks import assert_no_debris, sound_text

# The ranges of the Sensitivity view are not held in the address.
CONTROLS = """() => [...document.querySelectorAll('.calculator :is(input, select)')]
    .filter(c => c.checkVisibility() && c.type !== 'file' && !c.closest('[data-span]'))
    .map(c => ({
        selector: c.id ? `#${c.id}`
            : `[name=${c.name}]` + (c.type === 'radio' ? `[value=${c.value}]` : ''),
        id: c.dataset.mirror ?? c.id, type: c.type,
        isBad: Boolean(c.problem) || c.ariaInvalid === 'true',
        options: [...c.options ?? []].filter(o => !o.hidden && o.value).map(o => o.value),
    }))"""
OPEN_ALL = "all => all.forEach(fold => fold.open = true)"


def use(page, control, rng):
    element = page(control["selector"])
    if not element.is_visible():  # an earlier change has put it away
        return
    if control["options"]:
        element.select_option(rng.choice(control["options"]))
    elif control["type"] == "text":
        element.fill(sound_text(control["id"], rng))
    else:
        element.click()
    page.settled()


def seen(page):
    page.page.evaluate("document.activeElement.blur()")
    lines = page.settled()("#design summary .live").all_text_contents()
    panels = page("#results .panel").evaluate_all("all => all.map(panel => panel.shownHtml ?? '')")
    # Each visit has its own addresses for downloads.
    return [*lines, *(re.sub(r'href="session[^"]*"', "", html) for html in panels if html)]


@pytest.mark.parametrize("seed", range(int(os.environ.get("WALKS", 2))))
def test_a_walk_ends_where_a_fresh_load_of_its_address_does(app, visit, seed):
    rng = random.Random(seed)
    page = app(f"example={rng.choice(['circl', 'staff', 'wedge', 'none'])}&tab=K")
    for _ in range(3):
        page(".section, .more").evaluate_all(OPEN_ALL)
        for _ in range(6):
            use(page, rng.choice(page.page.evaluate(CONTROLS)), rng)
        page.go(rng.choice(["Power", "Clusters (K)", "Cluster size (m)"]))
        for _ in range(2):
            for control in page.page.evaluate(CONTROLS):
                if control["isBad"]:
                    use(page, control, rng)
        if views := page("#results [role=tab]:visible").all_text_contents():
            page.go(rng.choice(views))
        here = seen(page)
        assert_no_debris(page("main").inner_text())
        fresh = visit(page.page.url)
        assert seen(fresh) == here, page.page.url
        fresh.page.close()
