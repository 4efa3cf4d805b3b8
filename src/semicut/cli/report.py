"""`semicut report`: redraw figures, tables and the HTML page from stored records."""

import argparse
import os
from pathlib import Path

from semicut.errors import InputError
from semicut.lab.records import Collection, collections


def add_collection_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", nargs="?", metavar="NAME", help="a study, quick/STUDY, custom/STUDY or adhoc"
    )
    parser.add_argument("--results", default="results", metavar="FOLDER", help="default: results")


def chosen_collections(arguments: argparse.Namespace) -> list[Collection]:
    """Return all collections, or the one named; a study's name falls back on its other sizes."""
    stored = collections(Path(arguments.results).expanduser().resolve())
    if not stored:
        raise InputError(f"there are no records in {arguments.results}; try `semicut run` first")
    if arguments.name is None:
        return stored
    name = arguments.name.removeprefix("experiment=").strip("/")
    matches = [each for each in stored if name in (each.name, each.folder.name)]
    if not matches:
        names = ", ".join(collection.name for collection in stored)
        raise InputError(f"there are no records of {name}; there are of {names}")
    return matches[:1]


def configure(parser: argparse.ArgumentParser) -> None:
    add_collection_arguments(parser)


def execute(arguments: argparse.Namespace) -> int:
    chosen = chosen_collections(arguments)
    from semicut.lab.reports.publish import publish, publish_summary

    published = {collection: publish(collection) for collection in chosen}
    for collection, report in published.items():
        print(f"{collection.name}: {os.path.relpath(collection.report_folder)}")
        for finding in report.findings:
            print(f"  {finding}")
    page = publish_summary(published) if arguments.name is None else published[chosen[0]].page
    print(f"report: {os.path.relpath(page)}")
    return 0
