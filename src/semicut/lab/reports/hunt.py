"""Each method's worst case, as a hunt found it and fresh seeds confirmed it."""

import pandas as pd

from semicut.lab.config.figures import FigureSpec
from semicut.lab.reports.columns import having
from semicut.lab.reports.content import Content, Table
from semicut.lab.reports.data import Data
from semicut.lab.reports.plots import plotted
from semicut.lab.reports.statistics import mean_of

_MEASURES = "cut_over_known", "cut_over_bound"
_OWN = FigureSpec(
    "worst_cases",
    "hunted",
    _MEASURES,
    "hunted",
    log=["y"],
    finding="none",
    caption="Each method on its worst case, on fresh seeds.",
)
_TRANSFER = FigureSpec(
    "transfer",
    "part",
    _MEASURES[0],
    log=["y"],
    where="part != 'search'",
    finding="none",
    caption="Every method on each of the worst cases.",
)


def describe(data: Data) -> Content:
    frame, rows, findings, own_runs = data.frame, [], [], []
    for name, case in data.worst_cases.items():
        own = frame[(frame["part"] == f"worst for {name}") & frame["key"].isin(case["keys"])]
        if own.empty:
            continue
        own_runs.append(own.assign(hunted=name))
        confirmed, worst = (
            mean_of(own["cut_over_known"], True),
            own.loc[own["cut_over_known"].idxmax()],
        )
        command = f"semicut run {case['overrides']} seed={worst['seed']}"
        bounded = having(own, "cut_over_bound")["cut_over_bound"]
        proven = mean_of(bounded, True).value if len(bounded) == len(own) else None
        figures = (
            case["compositions"],
            case["in_search"],
            len(own),
            *confirmed,
            proven,
            worst["cut_over_known"],
        )
        rows.append([name, *figures, command])
        findings.append(
            f"{name}: the worst of {case['compositions']} compositions cut {case['in_search']:.2f} "
            f"times the best known in the search, and {confirmed} on {len(own)} fresh seeds"
            + (f", provably at most {proven:.2f} times the optimum" if proven else "")
            + f". The worst of those cuts {worst['cut']:.10g}, {worst['cut_over_known']:.2f} times "
            f"the best known: {command}"
        )
    if not rows:
        return Content(["No worst case has been confirmed."])
    columns = [
        "method",
        "compositions tried",
        "in the search",
        "fresh seeds",
        "confirmed",
        "95% low",
        "95% high",
    ]
    table = pd.DataFrame(
        rows, columns=[*columns, "cut_over_bound", "worst seed's ratio", "command"]
    )
    rule = "Cut over the best known, the least of the planted cut and every run on that graph."
    metrics = {f"worst confirmed.{row.method}": row.confirmed for row in table.itertuples()}
    content = Content(
        findings, tables=[Table("worst", rule, table.infer_objects())], metrics=metrics
    )
    return (
        content + plotted(_OWN, pd.concat(own_runs, ignore_index=True)) + plotted(_TRANSFER, frame)
    )
