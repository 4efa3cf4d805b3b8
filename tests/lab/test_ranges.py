import math

import pandas as pd
import pytest

from semicut.lab.reports.ranges import range_note

N = 10**6
THRESHOLD = (math.log(N) * math.log(math.log(N))) ** 2 / N


@pytest.mark.parametrize(
    ("multiples", "where", "span"),
    [
        ([0.5, 0.5], "none", "0.5"),
        ([0.5, 0.501], "none", "0.5"),
        ([0.5, 2], "some", "0.5 to 2"),
        ([1, 2], "all", "1 to 2"),
    ],
)
def test_the_note_places_the_runs_against_the_theorem(multiples, where, span):
    etas = [multiple * THRESHOLD for multiple in multiples]
    note = range_note(pd.DataFrame({"model.n": N, "model.a": 0.5, "model.eta": etas}))
    assert f"applies to {where} of these graphs: η is {span} times" in note
