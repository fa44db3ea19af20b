"""The preview in a real browser: what is clicked there mends the plan."""

import pytest

from crowdpath.cli import main
from loaders.plans.mapping.sections import read_mapping
from tests.loaders.plans.drawing import Loaded, box
from tests.loaders.plans.imdf_files import level, opening, save_archive, unit

NASTY = '</script><img src=x onerror="alert(1)">\'$plan'


@pytest.fixture
def mall(tmp_path):
    features = [
        level(0, name="Street"),
        level(1, name="Upstairs"),
        unit("hall", box(0, 0, 10, 20), "walkway"),
        unit("wing", box(0, 20, 10, 25), "walkway"),
        unit(NASTY, box(10, 0, 20, 10), name=NASTY),
        unit("gallery", box(0, 0, 10, 20), "walkway", "L1"),
        opening("main", 0, 5),
        opening("astray", 15, 20),
    ]
    return save_archive(tmp_path / "mall", features)


def test_clicking_mends_the_plan(browser, mall, tmp_path):
    assert main(["check", str(mall), "--preview", str(tmp_path / "plan.html")]) == 0
    page, trouble, requests = browser.new_page(), [], []
    for event in ("pageerror", "console", "dialog"):
        page.on(event, lambda what: trouble.append(what))
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "plan.html").as_uri())

    def click(selector, text=None):
        # A dot has no area of its own, so Playwright would wait for it to become visible.
        at = page.locator(selector, has_text=text).bounding_box()
        page.mouse.click(at["x"] + at["width"] / 2, at["y"] + at["height"] / 2)

    marks = {
        kind: page.locator(f".mark.{kind}").count() for kind in ("inferred", "exit", "skipped")
    }
    assert marks == {"inferred": 2, "exit": 1, "skipped": 1}
    colours = page.eval_on_selector_all(
        ".partition", "all => all.map(e => getComputedStyle(e).fill)"
    )
    assert len(colours) == 3
    assert len(set(colours)) == 2

    click(".mark.gap")
    assert NASTY in page.inner_text("#about")
    click(".mark.exit")
    click("button", "This is no exit")
    click(".partition", "hall")
    click("button", "This is a queue")
    click("button", "Link to another place")
    click("button", "Upstairs")
    click(".partition", "gallery")
    click("button", "elevator")
    (tmp_path / "mall.toml").write_text(page.input_value("#mapping"), encoding="utf-8")
    assert (trouble, len(requests)) == ([], 1)

    plan = Loaded(mall, mapping=read_mapping(tmp_path / "mall.toml"))
    assert plan.way(NASTY, "gallery", step_free=True) == f"{NASTY} → hall → hall~gallery → gallery"
    assert ("main" in plan.doors, plan.partitions["hall"].crowd.value) == (False, "queue")
    assert plan.noted("warning") is None
