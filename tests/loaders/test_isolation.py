import os
import sys
import time

import pytest

from crowdmodel.errors import InvalidInputError, LimitExceededError
from loaders.files.isolation import parse_in_isolation


def parse(content):
    print("chatter")
    if content == "crash":
        os.abort()
    if content == "hang":
        time.sleep(60)
    return len(bytearray(2**33)) if content == "grow" else content.upper()


def test_the_answer_comes_back_whatever_the_library_prints():
    assert parse_in_isolation(parse, "plan", "a.ifc") == "PLAN"


def test_a_crash_is_one_message():
    with pytest.raises(InvalidInputError, match=r"a\.ifc is damaged"):
        parse_in_isolation(parse, "crash", "a.ifc")


def test_time_is_limited(monkeypatch):
    monkeypatch.setattr("loaders.files.isolation.MAX_SECONDS", 0.5)
    with pytest.raises(LimitExceededError, match=r"a\.ifc takes longer"):
        parse_in_isolation(parse, "hang", "a.ifc")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_memory_is_limited():
    with pytest.raises(LimitExceededError, match="limit of 4,096 MB"):
        parse_in_isolation(parse, "grow", "a.ifc")
