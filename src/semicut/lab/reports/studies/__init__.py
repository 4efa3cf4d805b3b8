"""Each study's findings, charts and tables. A study without a module here gets the general one."""

from semicut.lab.reports.content import Content
from semicut.lab.reports.data import Data, having
from semicut.lab.reports.studies import (
    ablation,
    adversaries,
    general,
    hierarchy,
    knobs,
    real,
    scaling,
    theorem,
)

#: In the order of the page. Each module has `describe(frame)` and the columns that it `NEEDS`.
STUDIES = {
    "scaling": scaling,
    "theorem": theorem,
    "adversaries": adversaries,
    "knobs": knobs,
    "ablation": ablation,
    "hierarchy": hierarchy,
    "real": real,
    "demo": scaling,
}


def content_of(data: Data) -> Content:
    if data.frame.empty:
        return Content(["No run has finished."])
    module = STUDIES.get(data.study or "")
    if module is None or data.altered or having(data.frame, *module.NEEDS).empty:
        return general.describe(data.frame)
    return module.describe(data.frame)
