import sys

import pytest

from crowdmodel.errors import InvalidInputError
from tests.loaders.plans.drawing import Loaded
from tests.loaders.plans.gis.layer_files import ROOMS, save_geojson

FILES = {
    "ifc": ("plan.ifc", b"ISO-10303-21;"),
    "dxf": ("plan.dxf", b"  0\nSECTION\n  2\nHEADER\n"),
    "gis": ("plan.shp", (9994).to_bytes(4)),
}


@pytest.fixture(autouse=True)
def no_extras(monkeypatch):
    for library in ("ifcopenshell", "ezdxf", "pyogrio"):
        monkeypatch.setitem(sys.modules, library, None)


@pytest.mark.parametrize("extra", FILES)
def test_a_missing_extra_is_named_in_one_line(tmp_path, extra):
    name, content = FILES[extra]
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InvalidInputError, match=rf"^.*pip install 'crowdpath\[{extra}\]'$"):
        Loaded(tmp_path / name)


def test_plain_geojson_needs_none(tmp_path):
    assert "hall" in Loaded(save_geojson(tmp_path / "plan.geojson", ROOMS)).partitions
