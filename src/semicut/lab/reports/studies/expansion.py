"""The mechanism study's test of geometric expansion: a random cut, beside a control."""

from collections.abc import Iterator

import pandas as pd

from semicut.lab.reports.content import Chart, Content, Panel, Table, medians
from semicut.lab.reports.data import having

_X, _Y = "eta_over_threshold", "attacked_expansion"
#: The constant of the paper's definition.
_ALLOWED = 10
_CUTS = {"random": "random cut", "pie": "control, a cut of bicliques"}


def _findings(frame: pd.DataFrame) -> Iterator[str]:
    for size, sized in frame.groupby("size", sort=False):
        claims = []
        for cut, runs in sized.groupby("cross", sort=False):
            failing, inside = runs.loc[runs[_Y] > _ALLOWED, _X], runs.loc[runs[_X] >= 1, _Y]
            claim = f"fails up to {failing.max():g} of the threshold" if len(failing) else "passes"
            reach = f" and reaches {inside.max():.1f} in the theorem's range" * bool(len(inside))
            claims.append(f"the {cut}{',' * (',' in str(cut))} {claim}{reach}")
        yield (
            f"Geometric expansion allows {_ALLOWED}. Under a hostile embedding at {size}, "
            f"{'; '.join(claims)}."
        )


def describe(frame: pd.DataFrame) -> Content:
    frame = having(frame, _Y)
    if frame.empty:
        return Content()
    frame = frame.assign(cross=frame["model.cross"].map(_CUTS))
    panels = [
        Panel(runs, _X, _Y, str(size), "cross", "xy", mark_y=_ALLOWED, theorem_from=1)
        for size, runs in frame.groupby("size", sort=False)
    ]
    caption = (
        "The planted cut's short edges between light vertices, in a feasible embedding chosen to "
        "have many. A value above the line refutes geometric expansion; one below is only evidence."
    )
    table = medians(frame, ["cross", "model.n", _X], [_Y])
    return Content(
        list(_findings(frame)),
        [Chart("expansion", caption, panels, share_y=True)],
        [Table("expansion", "Geometric expansion: medians over seeds.", table)],
    )
