"""`semicut report`: redraw figures, tables and the HTML page from stored records."""

import argparse
import os
from pathlib import Path

from semicut.lab.records import chosen_collections


def add_collection_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", nargs="?", metavar="NAME", help="a study, quick/STUDY, custom/STUDY or adhoc"
    )
    parser.add_argument("--results", default="results", metavar="FOLDER", help="default: results")


def configure(parser: argparse.ArgumentParser) -> None:
    add_collection_arguments(parser)


def execute(arguments: argparse.Namespace) -> int:
    chosen = chosen_collections(Path(arguments.results), arguments.name)
    from semicut.lab.reports.publish import publish, publish_summary

    published = {collection: publish(collection) for collection in chosen}
    for collection, report in published.items():
        print(f"{collection.name}: {os.path.relpath(collection.report_folder)}")
        for finding in report.findings:
            print(f"  {finding}")
    page = publish_summary(published) if arguments.name is None else published[chosen[0]].page
    print(f"report: {os.path.relpath(page)}")
    return 0
