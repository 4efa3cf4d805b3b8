import json

import pytest
from lab_support import folder  # noqa: F401

from semicut.lab.measure import worker
from semicut.lab.measure.stopwatch import Stopwatch
from semicut.lab.runner.supervisor import Supervisor


@pytest.fixture
def in_process(monkeypatch):
    """Spare a test that is not about processes a worker, which takes seconds to load kernels."""

    def carry_out(_supervisor, request):
        answer = worker._answer(json.loads(json.dumps(request)), Stopwatch(lambda _: None))
        return {
            "status": "failed" if "error" in answer else "finished",
            **json.loads(json.dumps(answer)),
        }

    worker._instance.cache_clear()
    monkeypatch.setattr(Supervisor, "carry_out", carry_out)
