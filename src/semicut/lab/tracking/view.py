"""The run table that a dashboard link opens on. Its format is internal to MLflow."""

import json

VIEW_TAG = "mlflow.sharedViewState.semicut"
_METRICS = ("cut", "balance", "gap", "seconds", "cut_over_planted", "cost", "cost_over_generating")
_PARAMS = ("method.name", "model.n", "seed")

VIEW_STATE = json.dumps(
    {
        "selectedColumns": [
            *(f"metrics.`{name}`" for name in _METRICS),
            *(f"params.`{name}`" for name in _PARAMS),
        ],
        "searchFilter": "",
        "orderByKey": "attributes.start_time",
        "orderByAsc": False,
        "startTime": "ALL",
        "lifecycleFilter": "Active",
        "datasetsFilter": [],
        "modelVersionFilter": "All Runs",
    }
)


def table_link(server: str, experiment_id: str) -> str:
    query = "workflowType=machine_learning&viewStateShareKey=semicut"
    return f"{server.rstrip('/')}/#/experiments/{experiment_id}/runs?{query}"
