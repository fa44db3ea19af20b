"""`crowdpath check`."""

import argparse
from pathlib import Path

from crowdmodel.errors import InvalidInputError
from crowdpath.plan_options import add_plan_arguments, print_report, read_as_asked
from loaders.plans.preview import write_preview
from loaders.plans.venue_file import write_venue


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_arguments(parser)
    parser.add_argument(
        "--output", type=Path, metavar="FILE", help="also write it as a venue GeoJSON, to edit"
    )
    parser.add_argument(
        "--preview", type=Path, metavar="FILE", help="also write an HTML page that shows it"
    )


def run(arguments: argparse.Namespace) -> None:
    preview = arguments.preview
    for source in filter(None, (arguments.path, arguments.mapping)):
        if preview and preview.exists() and source.exists() and preview.samefile(source):
            raise InvalidInputError(f"the preview would replace {source}; give it another name")
    venue, report = read_as_asked(arguments)
    if arguments.output:
        write_venue(venue, arguments.output, with_model=report.model is not None)
    if arguments.preview:
        write_preview(venue, report.skipped_openings, arguments.preview)
    print_report(report, arguments)
