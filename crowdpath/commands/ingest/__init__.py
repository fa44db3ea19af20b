"""`crowdpath ingest`: store live counts as they come.

Each source, `http` and `mqtt`, hands its messages to an `Intake`, which decodes them and has
them stored by the package `recording`.
"""

import argparse

from crowdpath.commands.ingest import http, mqtt

_SOURCES = {"http": (http, "take devices' webhooks"), "mqtt": (mqtt, "subscribe to an MQTT broker")}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sources = parser.add_subparsers(title="sources", metavar="SOURCE", required=True)
    for name, (module, summary) in _SOURCES.items():
        source = sources.add_parser(name, help=summary, description=summary)
        source.set_defaults(ingest=module.run)
        module.add_arguments(source)


def run(arguments: argparse.Namespace) -> None:
    arguments.ingest(arguments)
