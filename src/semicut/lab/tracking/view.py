"""What a dashboard link opens on: the run table. Its format is internal to MLflow."""

import json
from collections import defaultdict
from collections.abc import Sequence

from semicut.lab.records import Record, flatten
from semicut.lab.tracking.entries import safe_key

#: The tag, "yes" or "no", by which the table hides replaced runs.
SUPERSEDED = "superseded"
#: Without a kind, MLflow shows a run among its pages for language models.
KIND_TAGS = {"mlflow.experimentKind": "custom_model_development"}
_METRICS = ("m", "cut", "cost", "ari", "balance", "gap", "seconds")
_RATIOS = ("cut_over_planted", "cost_over_generating")
_MOST_PARAMETERS = 8


def _varied(records: Sequence[Record]) -> list[str]:
    """Return the keys whose values tell runs apart: the method's name, the model's, the rest."""
    values = defaultdict(set)
    for record in records:
        # What follows from the method's name needs no column.
        for key, value in flatten(record["config"]).items():
            values[key, record["config"]["method"]["name"]].add(json.dumps(value))
    keys = [key for (key, _), seen in values.items() if len(seen) > 1 and ".listing." not in key]
    keys.sort(key=lambda key: not key.startswith("model."))
    keys = [key for key in dict.fromkeys(["method.name", *keys]) if key != "seed"]
    return [*keys[:_MOST_PARAMETERS], "seed"]


def view_tags(records: Sequence[Record]) -> dict[str, str]:
    measured = {name for record in records for name in record["metrics"]}
    parameters = {safe_key(key): 50 + 7 * len(key) for key in _varied(records)}
    widths = {"attributes.`Run Name`": 290}
    widths |= {f"params.`{key}`": width for key, width in parameters.items()}
    widths |= {f"metrics.`{name}`": 90 for name in _METRICS if name in measured}
    widths |= {f"metrics.`{name}`": 160 for name in _RATIOS if name in measured}
    state = {
        "selectedColumns": list(widths)[1:],
        # Widths count only for columns whose order is given.
        "columnOrder": list(widths),
        "columnWidths": widths,
        "searchFilter": f"tags.{SUPERSEDED} = 'no'",
        "orderByKey": "attributes.start_time",
        "orderByAsc": False,
        "startTime": "ALL",
        "lifecycleFilter": "Active",
        "datasetsFilter": [],
        "modelVersionFilter": "All Runs",
        "runsHiddenMode": "SHOW_ALL",
    }
    return {"mlflow.sharedViewState.semicut": json.dumps(state)}


def table_link(server: str, experiment: str) -> str:
    query = "workflowType=machine_learning&viewStateShareKey=semicut"
    return f"{server.rstrip('/')}/#/experiments/{experiment}/runs?{query}"


def report_link(server: str, experiment: str, run: str) -> str:
    """MLflow's own charts show the first hundred runs, on linear axes; the report shows all."""
    page = "artifacts/index.html?workflowType=machine_learning"
    return f"{server.rstrip('/')}/#/experiments/{experiment}/runs/{run}/{page}"
