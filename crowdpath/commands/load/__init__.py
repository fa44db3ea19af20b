"""`crowdpath load`: each sub-command is a module of this package."""

import argparse
import importlib

_KINDS = {
    "venue": "load a floor plan: our GeoJSON, IMDF, OpenStreetMap or GTFS-Pathways",
    "flows": "load door counts",
    "populations": "load head counts",
    "events": "load a timetable of what will move people, such as trains or lectures",
    "trajectories": "derive door flows from tracked positions, and load them",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_subparsers(title="what to load", metavar="KIND", required=True)
    for name, summary in _KINDS.items():
        kind = kinds.add_parser(name, help=summary, description=summary)
        module = importlib.import_module(f"{__name__}.{name}")
        kind.set_defaults(load=module.run)
        module.add_arguments(kind)


def run(arguments: argparse.Namespace) -> None:
    arguments.load(arguments)
