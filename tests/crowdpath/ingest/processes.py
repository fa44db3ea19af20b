"""`crowdpath ingest` as a process."""

import re
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

import httpx

from tests.fixtures.servers import PATIENCE, TOKEN, environment_with, wait_until


class Ingest:
    """What it prints and logs goes to files in `folder`, and its state stays there."""

    def __init__(self, folder, environment, words):
        self._log, self._output = folder / "ingest.log", folder / "ingest.out"
        command = [sys.executable, "-m", "crowdpath", "ingest", *words, "--state", folder / "state"]
        environment = environment_with({"CROWDPATH_INGEST_TOKEN": TOKEN} | environment)
        with self._log.open("w") as log, self._output.open("w") as output:
            self.process = subprocess.Popen(
                [*map(str, command)], env=environment, stdout=output, stderr=log
            )

    @property
    def log(self):
        return self._log.read_text()

    @property
    def output(self):
        return self._output.read_text()

    @property
    def url(self):
        return re.search(r"listening on (\S+)", self.await_log("listening on").log)[1]

    def client(self, **settings):
        headers = {"Authorization": f"Bearer {TOKEN}"}
        return httpx.Client(
            base_url=self.url, headers=headers, timeout=PATIENCE, trust_env=False, **settings
        )

    def await_log(self, text, times=1):
        wait_until(lambda: self.log.count(text) >= times or self.process.poll() is not None)
        assert self.log.count(text) >= times, self.log
        return self

    def stop(self):
        self.process.terminate()
        return self.process.wait(PATIENCE)

    def kill(self):
        self.process.kill()
        self.process.wait()


@contextmanager
def held_by_another_writer(sqlite_env):
    with closing(sqlite3.connect(sqlite_env["CROWDPATH_DB"])) as connection:
        connection.execute("BEGIN IMMEDIATE")
        yield
