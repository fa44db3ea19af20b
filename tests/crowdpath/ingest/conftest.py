import os
import shutil
from contextlib import ExitStack

import pytest

from tests.crowdpath.ingest.mosquitto import Mosquitto
from tests.crowdpath.ingest.processes import Ingest


@pytest.fixture
def broker(tmp_path):
    program = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Mosquitto is not installed")
    broker = Mosquitto(program, tmp_path / "mosquitto")
    broker.start()
    yield broker
    broker.stop()


@pytest.fixture
def start(tmp_path):
    def start(environment, *words):
        process = Ingest(tmp_path, environment, words)
        processes.callback(process.kill)
        return process

    with ExitStack() as processes:
        yield start


@pytest.fixture
def ingest(broker, start):
    return lambda env, *flags, url=broker.url: start(env, "mqtt", "--broker", url, *flags)


@pytest.fixture
def webhook(start):
    return lambda env, *flags: start(env, "http", "--port", 0, *flags)
