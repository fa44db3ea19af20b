"""Every `graphql` block of the README and the docs, run on the demo.

Variables come from a `json` block right after the example; `$time` is always now.
"""

import json
import re
from pathlib import Path

import pytest
from graphql import parse, validate

from tests.fixtures.servers import Server
from tests.graphql_api.every_field import SCHEMA
from tests.graphql_api.station import from_now

ROOT = Path(__file__).parents[2]
EXAMPLE = re.compile(
    r"^```graphql\n(.*?)^```\n(?:(?:(?!```).){0,200}^```json\n(.*?)^```)?", re.M | re.S
)


def examples():
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        text = page.read_text(encoding="utf-8")
        for found in EXAMPLE.finditer(text):
            line = text.count("\n", 0, found.start()) + 1
            yield pytest.param(*found.groups(), id=f"{page.name}:{line}")


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Server({"CROWDPATH_DB": str(tmp_path_factory.mktemp("demo") / "db")}, ["demo"]) as server:
        yield server


def outline(value):
    """The demo is live, so a printed answer can be true to its form only."""
    if isinstance(value, dict):
        return {key: outline(each) for key, each in value.items()}
    if isinstance(value, list):
        return [outline(each) for each in value[:1]]
    return "text" if isinstance(value, str) else "figure"


@pytest.mark.parametrize(("text", "shown"), list(examples()))
def test_an_example_is_answered(demo, text, shown):
    shown = json.loads(shown or "{}")
    variables = ({} if "data" in shown else shown) | {"time": from_now()}
    if re.search(r"^subscription", text, re.M):
        with demo.socket(max_size=None) as socket:
            socket.subscribe(text, **variables)
            assert socket.next()
        return
    data = demo.query(text, **variables)
    assert all(value not in (None, {}) for value in data.values())
    if "data" in shown:
        assert outline(data) == outline(shown["data"])


def test_the_frontend_guides_operations_are_valid():
    guide = (ROOT / "docs" / "frontend.md").read_text(encoding="utf-8")
    texts = re.findall(r"graphql\(`(.*?)`\)", guide, re.S)
    assert texts
    assert [error for text in texts for error in validate(SCHEMA, parse(text))] == []


def test_the_readme_and_the_api_pages_have_examples():
    pages = {"README.md", "api.md", "routes.md", "crowds.md"}
    assert pages <= {each.id.partition(":")[0] for each in examples()}
