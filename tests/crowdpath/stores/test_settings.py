from pathlib import Path

import pytest

from crowdmodel.errors import InvalidInputError
from crowdpath.settings import Settings, open_store


def test_empty_variables_count_as_unset():
    empty = dict.fromkeys(["NEO4J_URI", "CROWDPATH_DB", "CROWDPATH_WRITE_TOKEN"], "")
    settings = Settings.from_environment(empty | {"CROWDPATH_HORIZON": " "})
    assert settings == Settings()
    assert settings.write_token is None
    with open_store(settings) as store:
        assert store.description == "the SQLite file crowdpath.db"


def test_values_are_read_in_their_units():
    settings = Settings.from_environment(
        {
            "CROWDPATH_DB": "~/t2.db",
            "CROWDPATH_HORIZON": "1800",
            "CROWDPATH_STORE_TIMEOUT": "2.5",
            "CROWDPATH_ALLOWED_ORIGINS": "https://a.example/, https://b.example",
        }
    )
    assert settings.sqlite_path == Path.home() / "t2.db"
    assert (settings.horizon, settings.store_timeout) == (1_800_000, 2.5)
    assert settings.allowed_origins == ("https://a.example", "https://b.example")


@pytest.mark.parametrize("value", ["soon", "0", "-1", "nan", "inf"])
def test_a_bad_number_names_its_variable(value):
    with pytest.raises(InvalidInputError, match=f"CROWDPATH_HORIZON must be .* not '{value}'"):
        Settings.from_environment({"CROWDPATH_HORIZON": value})


@pytest.mark.parametrize(
    ("name", "value"), [("CROWDPATH_DB", "~no-such-user/a.db"), ("NEO4J_PASSWORD", "s3cret\udcff")]
)
def test_other_bad_values_name_their_variable(name, value):
    with pytest.raises(InvalidInputError, match=name) as caught:
        Settings.from_environment({name: value})
    assert "s3cret" not in str(caught.value)


def test_secrets_are_never_shown():
    names = ["NEO4J_URI", "NEO4J_PASSWORD", "CROWDPATH_WRITE_TOKEN", "MQTT_PASSWORD"]
    assert "s3cret" not in repr(Settings.from_environment(dict.fromkeys(names, "s3cret")))
