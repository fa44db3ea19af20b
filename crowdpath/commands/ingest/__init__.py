"""`crowdpath ingest`: store live counts as they come."""

import argparse

from crowdpath.commands.ingest import mqtt


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sources = parser.add_subparsers(title="sources", metavar="SOURCE", required=True)
    summary = "subscribe to an MQTT broker"
    mqtt.add_arguments(sources.add_parser("mqtt", help=summary, description=summary))


def run(arguments: argparse.Namespace) -> None:
    mqtt.run(arguments)
