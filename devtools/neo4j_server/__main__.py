"""Run Neo4j and its Browser on loopback until Ctrl-C. The data is kept for the next run."""

import argparse
import contextlib
import signal
import sys
from pathlib import Path

from devtools.neo4j_server import CannotRunNeo4jError, Neo4jServer
from devtools.neo4j_server.jars import CACHE


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m devtools.neo4j_server", description=__doc__)
    parser.add_argument("--home", type=Path, default=CACHE / "home", help="where the data is kept")
    parser.add_argument("--bolt-port", type=int, default=7687, help="0 takes a free one")
    parser.add_argument("--http-port", type=int, default=7474, help="0 takes a free one")
    arguments = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    print("Starting Neo4j. The first run downloads it (140 MB).", flush=True)
    with Neo4jServer(
        arguments.home, bolt_port=arguments.bolt_port, http_port=arguments.http_port
    ) as server:
        settings = " ".join(f"{name}={value}" for name, value in server.environment.items())
        print(f"Neo4j Browser: {server.browser_url}")
        print(f"To use it with crowdpath, in another terminal:\n  export {settings}", flush=True)
        server.wait()


if __name__ == "__main__":
    try:
        with contextlib.suppress(KeyboardInterrupt):
            main()
    except CannotRunNeo4jError as error:
        sys.exit(str(error))
