"""A Neo4j process on loopback, with its Browser."""

import os
import secrets
import signal
import subprocess
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Self

from devtools.neo4j_server.jars import CannotRunNeo4jError, fetch_jars
from devtools.ports import free_port, is_listening

_START_SECONDS = 240
_QUICK_WARM_UP = ("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xms512m")
"""A short run never earns back the time of the optimising compiler."""


class Neo4jServer:
    """Keeps its data in `home`, so that it survives `kill()` and `start()`."""

    def __init__(
        self,
        home: Path,
        *,
        bolt_port: int | None = None,
        http_port: int | None = None,
        settings: Mapping[str, str] | None = None,
        short_lived: bool = False,
    ) -> None:
        self.home = home.resolve()
        self._bolt_port, self._http_port = bolt_port or free_port(), http_port or free_port()
        self.uri = f"bolt://127.0.0.1:{self._bolt_port}"
        self.browser_url = f"http://127.0.0.1:{self._http_port}/browser/"
        self._jars = fetch_jars()
        self._java_options = ["-Xmx2g", *(_QUICK_WARM_UP if short_lived else ())]
        self._process: subprocess.Popen[bytes] | None = None
        self._configure(settings or {})
        self.password = self._own_password()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    @property
    def environment(self) -> dict[str, str]:
        """What points crowdpath at this server."""
        return {"NEO4J_URI": self.uri, "NEO4J_USERNAME": "neo4j", "NEO4J_PASSWORD": self.password}

    def start(self) -> None:
        """Return once it takes queries. A server that runs already is left alone."""
        if self._process:
            return
        if taken := [port for port in (self._bolt_port, self._http_port) if is_listening(port)]:
            raise CannotRunNeo4jError(f"port {taken[0]} is in use")
        places = f"--home-dir={self.home}", f"--config-dir={self.home}"
        self._process = self._java(
            "org.neo4j.server.CommunityEntryPoint", *places, "--console-mode"
        )
        try:
            self._await_start(self._process)
        except BaseException:
            self.kill()
            raise

    def kill(self) -> None:
        """Like `kill -9`. Neo4j recovers every committed transaction at its next start."""
        if self._process:
            self._process.kill()
            self._process.wait()
            self._process = None

    def stop(self) -> None:
        """A clean stop, which a dump needs. It takes over ten seconds."""
        self._running().terminate()
        self.wait()
        self._process = None

    def admin(self, *arguments: str) -> None:
        """Run `neo4j-admin` with these arguments."""
        with self._java("org.neo4j.cli.AdminTool", *arguments) as admin:
            if admin.wait():
                raise self._failure(f"could not {' '.join(arguments[:2])}")

    def freeze(self) -> None:
        """Connections stay open, but nothing is answered until `thaw()`."""
        self._running().send_signal(signal.SIGSTOP)

    def thaw(self) -> None:
        self._running().send_signal(signal.SIGCONT)

    def wait(self) -> None:
        self._running().wait()

    def _running(self) -> subprocess.Popen[bytes]:
        if not self._process:
            raise RuntimeError("Neo4j is not running")
        return self._process

    def _configure(self, settings: Mapping[str, str]) -> None:
        defaults = {
            "server.default_listen_address": "127.0.0.1",
            "server.default_advertised_address": "127.0.0.1",
            "server.bolt.enabled": "true",
            "server.bolt.listen_address": f":{self._bolt_port}",
            "server.bolt.advertised_address": f":{self._bolt_port}",
            "server.http.enabled": "true",
            "server.http.listen_address": f":{self._http_port}",
            "server.http.advertised_address": f":{self._http_port}",
            "server.memory.pagecache.size": "512m",
            "db.tx_log.preallocate": "false",
            "dbms.security.auth_enabled": "true",
            "dbms.usage_report.enabled": "false",
            "client.allow_telemetry": "false",
        }
        self.home.mkdir(parents=True, exist_ok=True)
        lines = (f"{name}={value}\n" for name, value in {**defaults, **settings}.items())
        (self.home / "neo4j.conf").write_text("".join(lines))

    def _own_password(self) -> str:
        file = self.home / "password"
        if not file.exists():
            password = secrets.token_hex(12)
            self.admin("dbms", "set-initial-password", password)
            file.touch(mode=0o600)
            file.write_text(password)
        return file.read_text()

    def _java(self, *arguments: str) -> subprocess.Popen[bytes]:
        with (self.home / "console.log").open("wb") as log:
            return subprocess.Popen(
                ["java", *self._java_options, "-cp", f"{self._jars}/*", *arguments],
                env={**os.environ, "NEO4J_HOME": str(self.home), "NEO4J_CONF": str(self.home)},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

    def _await_start(self, process: subprocess.Popen[bytes]) -> None:
        # The HTTP port opens last, after the databases and Bolt.
        give_up = time.monotonic() + _START_SECONDS
        while not is_listening(self._http_port):
            if process.poll() is not None or time.monotonic() > give_up:
                raise self._failure("did not start")
            time.sleep(0.1)

    def _failure(self, what: str) -> CannotRunNeo4jError:
        log = (self.home / "console.log").read_text(errors="replace")
        return CannotRunNeo4jError(f"Neo4j {what}:\n{log[-2000:]}")
