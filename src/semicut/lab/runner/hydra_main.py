"""Hydra's own entry point, which brings its flags, its sweepers and its launchers."""

import os
import secrets
import sys
from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any
from unittest import mock

import hydra
from omegaconf import DictConfig

from semicut.lab.config.compose import Composer, config_errors
from semicut.lab.config.overrides import override_word
from semicut.lab.records import work_folder


def call_hydra(
    composer: Composer, words: Sequence[str], task: Callable[[DictConfig], Any] = id
) -> None:
    """Do what a program under `hydra.main` would, given these words as its command line."""
    argv = ["semicut run", *composer.hydra_words, *words]
    # Without the variable, Hydra prints an error in its own way, and ends the process.
    errors_raised = mock.patch.dict(os.environ, HYDRA_FULL_ERROR="1")
    with composer.searching(), mock.patch.object(sys, "argv", argv), errors_raised, config_errors():
        hydra.main(None, composer.name, "1.3")(lambda config: task(config))()


def new_logs(results: Path) -> Path:
    return (
        work_folder(results, "launches") / f"{datetime.now():%Y%m%d-%H%M%S}-{secrets.token_hex(2)}"
    )


def multirun_words(logs: Path) -> list[str]:
    """Keep Hydra's own files in `logs`, and its messages out of ours."""
    silent = ["hydra/job_logging=none", "hydra/hydra_logging=none"]
    return [override_word("hydra.sweep.dir", str(logs)), *silent, "--multirun"]
