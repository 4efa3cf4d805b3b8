"""A sweep whose points another sweeper draws, such as Optuna. Each trial is a recorded run."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from semicut.errors import InfeasibleError, InputError
from semicut.lab.config.compose import Composer, register_resolvers, unknown
from semicut.lab.config.overrides import strict_words
from semicut.lab.config.plan import SweepPlan, make_plan
from semicut.lab.records import FINISHED, Record
from semicut.lab.runner.hydra_main import call_hydra, multirun_words, new_logs
from semicut.lab.runner.sweep import SweepResult, sweep
from semicut.lab.tracking.mirror import Mirror

_OBJECTIVES = {"cut": "cut", "tree": "cost", "sparsest": "sparsity"}


def _objective(record: Record, wanted: str | list[str] | None) -> float | list[float]:
    if isinstance(wanted, list):
        return [value for name in wanted if isinstance(value := _objective(record, name), float)]
    if record["status"] != FINISHED:
        raise InfeasibleError(f"the trial {record['name']} {record['status']}: {record['error']}")
    if (name := wanted or _OBJECTIVES.get(record["config"]["task"])) not in record["metrics"]:
        raise unknown("objective_metric", name, record["metrics"])
    return float(record["metrics"][name])


@dataclass(frozen=True)
class _Trial:
    composer: Composer
    #: Each trial leaves its key here, on whichever machine it runs.
    keys: Path

    def __call__(self, _config: DictConfig) -> float | list[float]:
        register_resolvers()
        plan = make_plan(self.composer, HydraConfig.get().overrides.task, multirun=False)
        if len(plan.runs) > 1:
            raise InputError("a trial is one run, so model.path must name one graph")
        (self.keys / plan.runs[0].key).touch()
        return _objective(sweep(plan).records[0], plan.controls.objective_metric)


def run_trials(
    composer: Composer, words: Sequence[str], plan: SweepPlan, mirror: Mirror | None
) -> tuple[SweepResult, str]:
    """Return the trials' records, and what the sweeper says of the best. `plan` is one trial's."""
    logs = new_logs(plan.collection.root)
    (keys := logs / "keys").mkdir(parents=True)
    call_hydra(
        composer,
        [*strict_words(words, composer, True), *multirun_words(logs)],
        _Trial(composer, keys),
    )
    records = sorted(
        plan.collection.records(path.name for path in keys.iterdir()), key=lambda r: r["started"]
    )
    if mirror is not None:
        mirror.arrange(plan.collection, records)
    return SweepResult(records, 0, []), "".join(
        file.read_text("utf-8") for file in logs.glob("*_results.yaml")
    )
