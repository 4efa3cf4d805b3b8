"""The run table that a dashboard link opens on. Its format is internal to MLflow."""

import json

_METRICS = ("cut", "balance", "gap", "seconds", "cut_over_planted", "cost", "cost_over_generating")
_PARAMS = ("method.name", "model.n", "seed")
_WIDTHS = {"attributes.`Run Name`": 290, **{f"metrics.`{name}`": 85 for name in _METRICS[:4]}}

_VIEW_STATE = json.dumps(
    {
        "selectedColumns": [
            *(f"metrics.`{name}`" for name in _METRICS),
            *(f"params.`{name}`" for name in _PARAMS),
        ],
        # Widths count only for columns whose order is given.
        "columnOrder": list(_WIDTHS),
        "columnWidths": _WIDTHS,
        "searchFilter": "",
        "orderByKey": "attributes.start_time",
        "orderByAsc": False,
        "startTime": "ALL",
        "lifecycleFilter": "Active",
        "datasetsFilter": [],
        "modelVersionFilter": "All Runs",
    }
)
#: Without a kind, MLflow shows a run among its pages for language models.
EXPERIMENT_TAGS = {
    "mlflow.sharedViewState.semicut": _VIEW_STATE,
    "mlflow.experimentKind": "custom_model_development",
}


def table_link(server: str, experiment_id: str) -> str:
    query = "workflowType=machine_learning&viewStateShareKey=semicut"
    return f"{server.rstrip('/')}/#/experiments/{experiment_id}/runs?{query}"
