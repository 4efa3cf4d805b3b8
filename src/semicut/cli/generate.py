"""`semicut generate`: write a model's instance and its planted answer."""

import argparse
from pathlib import Path
from typing import Any

from semicut.cli.console import add_output_flags, print_result
from semicut.errors import InputError
from semicut.formats.output import check_writable, write_graph, write_partition
from semicut.graph import cut_weight, part_weights
from semicut.lab.config.compose import Composer, Config
from semicut.lab.config.overrides import parse_overrides
from semicut.lab.config.validation import check_finite, check_model
from semicut.lab.measure.instances import ModelInstance, make_instance
from semicut.lab.measure.trees import write_linkage


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: semicut generate model.n=1e5 model.interior=pockets -o pockets.graph"
    parser.add_argument(
        "overrides", nargs="*", metavar="KEY=VALUE", help="model, model.KEY and seed, as in run"
    )
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help="the graph: METIS (.graph), .mtx, .npz, or else an edge list",
    )
    parser.add_argument(
        "--answer", metavar="FILE", help="the planted answer (default: FILE.part or FILE.tree.csv)"
    )
    add_output_flags(parser)


def _config(words: list[str]) -> Config:
    composer = Composer()
    axes = parse_overrides(words, composer, sweeping=True)
    for key in axes:
        if key.lstrip("~").split(".")[0] not in ("model", "seed"):
            raise InputError(f"generate takes model, model.KEY and seed, not {key}")
        if len(axes[key]) > 1:
            raise InputError(f"generate writes one instance, so {key} takes one value")
    config = composer.compose({key: values[0] for key, values in axes.items()})
    check_finite(config)
    check_model(config["model"], config["seed"])
    if config["model"]["name"] == "file":
        raise InputError("model=file generates nothing; choose planted, hsm or a model of your own")
    return config


def _write_answer(instance: ModelInstance, path: str) -> dict[str, Any]:
    graph = instance.graph
    if instance.linkage is not None:
        write_linkage(path, instance.linkage)
        return {"expected_cost": instance.expected_cost, "answer": path}
    if instance.labels is None:
        return {}
    write_partition(path, graph, instance.labels)
    return {
        "planted_cut": cut_weight(graph, instance.labels),
        "expected_cut": instance.expected_cut,
        "sizes": part_weights(graph, instance.labels),
        "answer": path,
    }


def execute(arguments: argparse.Namespace) -> int:
    config = _config(arguments.overrides)
    suffix = ".tree.csv" if config["model"]["name"] == "hsm" else ".part"
    graph_path, answer_path = arguments.output, arguments.answer or arguments.output + suffix
    if Path(graph_path).resolve() == Path(answer_path).resolve():
        raise InputError("the graph and its answer need two different files")
    check_writable(graph_path)
    streamed = graph_path == "-" or graph_path.startswith("/dev/")
    wants_answer = arguments.answer is not None or not streamed
    if wants_answer:
        check_writable(answer_path)
    instance = make_instance(config["model"], config["seed"])
    write_graph(graph_path, instance.graph)
    answer = _write_answer(instance, answer_path) if wants_answer else {}
    if graph_path not in ("-", "/dev/stdout"):
        facts = {"n": instance.graph.n, "m": instance.graph.m, "graph": graph_path}
        print_result(facts | answer, arguments.json)
    return 0
