"""Spreading a batch over the jobs of a Hydra launcher: local cores, or a cluster."""

import dataclasses
import logging
import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from omegaconf import DictConfig

from semicut.errors import InputError
from semicut.lab.config.compose import Composer
from semicut.lab.config.plan import Run
from semicut.lab.runner.batch import RunBatch
from semicut.lab.runner.hydra_main import call_hydra, multirun_words, new_logs
from semicut.lab.sources import code_version
from semicut.lab.tracking.mirror import Mirror
from semicut.lab.tracking.store import names_server

_CLUSTER_JOBS = 64
_log = logging.getLogger("semicut")


@dataclass(frozen=True)
class _Task:
    """What each job calls; `share` in its config picks its batch."""

    shares: Sequence[RunBatch]
    code_versions: dict[str, str]
    folder: Path

    def __call__(self, config: DictConfig) -> None:
        os.chdir(self.folder)
        batch = self.shares[config.share]
        if any(code_version(run.config) != self.code_versions[run.key] for run in batch.runs):
            raise RuntimeError("the code has changed since the sweep was submitted")
        # SQLite cannot be shared between machines, so the sweep itself fills that store.
        live = batch.controls.track and names_server()
        batch.carry_out(Mirror(batch.collection.root) if live else None)


def _deal(runs: Sequence[Run], jobs: int, whole: bool) -> list[list[Run]]:
    """Deal whole instances in turn, or single runs where there are too few instances."""
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(run.instance, []).append(run)
    piles = list(groups.values()) if whole or len(groups) >= jobs else [[run] for run in runs]
    count = min(jobs, len(piles))
    return [[run for pile in piles[job::count] for run in pile] for job in range(count)]


class Launcher:
    """The launcher that the overrides or the user's config name. Making one checks them."""

    def __init__(self, composer: Composer, results: Path) -> None:
        self._composer, self._name = composer, composer.hydra.runtime.choices["hydra/launcher"]
        if self._name == "submitit_slurm" and shutil.which("sbatch") is None:
            raise InputError("hydra/launcher=submitit_slurm needs Slurm, and there is no sbatch")
        if self._name.startswith("submitit") and "%" in str(results):
            raise InputError(
                f"submitit and Slurm would read the % in {results} as a pattern; "
                "name another folder with results=FOLDER"
            )

    def _default_jobs(self) -> int:
        if self._name == "joblib":
            import joblib

            return int(joblib.effective_n_jobs(self._composer.hydra.launcher.n_jobs))
        return (os.cpu_count() or 1) if self._name == "submitit_local" else _CLUSTER_JOBS

    def _launch(self, batch: RunBatch) -> None:
        logs = new_logs(batch.collection.root)
        piles = _deal(batch.runs, batch.controls.jobs or self._default_jobs(), batch.side_by_side)
        shares = [dataclasses.replace(batch, runs=pile) for pile in piles]
        task = _Task(shares, {run.key: code_version(run.config) for run in batch.runs}, Path.cwd())
        _log.warning("launching %d runs as %d %s jobs", len(batch.runs), len(shares), self._name)
        words = [
            f"++share=range(0,{len(shares)})",
            "hydra.sweeper.params=null",
            *multirun_words(logs),
        ]
        try:
            call_hydra(self._composer, words, task)
        except InputError:
            raise
        except Exception as error:
            # Each launcher has its own errors for a lost job; the records tell what is left.
            _log.warning(
                "note: a job was lost; its logs are in %s: %s",
                logs,
                str(error).strip().partition("\n")[0],
            )
            self._await_jobs(logs)

    def _await_jobs(self, logs: Path) -> None:
        """submitit raises at the first lost job, while the others are still at work."""
        import submitit

        for submitted in logs.glob(".submitit/*/*_submitted.pkl"):
            if self._name == "submitit_slurm":
                job_id = submitted.name.removesuffix("_submitted.pkl")
                submitit.SlurmJob(logs / ".submitit" / "%j", job_id).wait()

    def carry_out(self, batch: RunBatch) -> None:
        """Launch the runs, and relaunch what lost jobs left undone while that makes headway."""
        due = list(batch.runs)
        while due:
            self._launch(dataclasses.replace(batch, runs=due))
            left = [run for run in due if batch.is_due(run)]
            due = left if len(left) < len(due) else []
