"""Each study's findings, charts and tables. A study without a module here gets the general one."""

from dataclasses import replace

from semicut.lab.reports import comparison, verdicts
from semicut.lab.reports.content import Content
from semicut.lab.reports.data import Data, having
from semicut.lab.reports.ranges import range_note
from semicut.lab.reports.studies import (
    ablation,
    adversaries,
    general,
    hierarchy,
    hunt,
    knobs,
    mechanism,
    real,
    recovery,
    scaling,
    theorem,
)

#: In the order of the page. Each module has `describe(frame)` and the columns that it `NEEDS`.
#: A hunt, under any name, is known by its worst cases.
STUDIES = {
    "scaling": scaling,
    "theorem": theorem,
    "mechanism": mechanism,
    "adversaries": adversaries,
    "hunt": general,
    "knobs": knobs,
    "ablation": ablation,
    "hierarchy": hierarchy,
    "recovery": recovery,
    "real": real,
    "demo": scaling,
}
#: These draw the theorem's range. The other studies' figures state it.
_SHADED = (theorem, mechanism, recovery)
#: These vary a method's settings themselves.
_SETTING_STUDIES = (mechanism, knobs, ablation, recovery)


def _own_content(data: Data) -> Content:
    if data.targets:
        return verdicts.describe(data)
    if data.worst_cases:
        return hunt.describe(data)
    frame, module = data.frame, STUDIES.get(data.study or "", general)
    if module is general or having(frame, *module.NEEDS).empty:
        return general.describe(frame)
    # A study's analysis would pool the settings that an override sweeps.
    named = frame.assign(method=comparison.contender_names(frame))
    content = module.describe(named if data.altered and module not in _SETTING_STUDIES else frame)
    note = "" if module in _SHADED else range_note(frame)
    content = replace(content, charts=[replace(chart, note=note) for chart in content.charts])
    return content + general.describe(frame) if data.altered else content


def content_of(data: Data) -> Content:
    if data.frame.empty:
        return Content(["No run has finished."])
    return _own_content(data) + comparison.describe(data.frame)
