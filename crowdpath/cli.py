"""The `crowdpath` command."""

import argparse
import gc
import importlib
import io
import sys
from collections.abc import Sequence
from importlib.metadata import version

# Each names a module of `crowdpath.commands` with `add_arguments(parser)` and `run(arguments)`.
# Only the one called is imported, so a server never pays for the loaders' libraries.
_COMMANDS = {
    "demo": "serve a simulated airport",
    "serve": "serve the GraphQL API and the map",
    "load": "load a venue, its counts or its events into the store",
    "check": "report on a floor plan without storing it",
    "ingest": "store live counts from webhooks or an MQTT broker",
    "venues": "list or remove stored venues",
    "export": "write a venue and its reports to files",
    "prune": "drop old reports",
    "backtest": "score the forecasts on a venue's history",
    "doctor": "check a venue's counters, and say what to mend or add",
    "generate": "write the paper's synthetic venue and crowd",
}
_INTERRUPTED = 130


def start() -> int:
    """As a process of its own."""
    # A name that the terminal cannot show must not fail a command that has succeeded.
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")
    # What is imported lives for ever, and searching it for garbage was a quarter of a short run.
    gc.disable()
    try:
        arguments = _parse(sys.argv[1:])
    except KeyboardInterrupt:
        return _INTERRUPTED
    gc.freeze()
    gc.enable()
    return _run(arguments)


def main(words: Sequence[str]) -> int:
    """Within a process that goes on afterwards."""
    return _run(_parse(list(words)))


def _parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="crowdpath", description="Indoor routing that knows where the crowds will be."
    )
    parser.add_argument("--version", action="version", version=version("crowdpath"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            module = importlib.import_module(f"crowdpath.commands.{name}")
            command.set_defaults(run=module.run)
            module.add_arguments(command)
    return parser.parse_args(words)


def _run(arguments: argparse.Namespace) -> int:
    # Imported late, so that `--help` does not wait for numba.
    from crowdmodel.errors import CrowdpathError

    try:
        arguments.run(arguments)
    except (CrowdpathError, OSError) as error:
        print(f"crowdpath: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 0
