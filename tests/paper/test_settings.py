from dataclasses import fields

import numpy as np
import pytest
from support import ROOT

from semicut.errors import InputError
from semicut.paper.additions.settings import Additions
from semicut.paper.settings import PaperSettings

FIELDS = {
    field.name: (kind, field) for kind in (PaperSettings, Additions) for field in fields(kind)
}


@pytest.mark.parametrize("bad", [float("nan"), float("inf"), -1, "2", [1]])
@pytest.mark.parametrize("name", FIELDS)
def test_every_setting_refuses_nonsense_by_name(name, bad):
    with pytest.raises(InputError, match=f"^{name} must be"):
        FIELDS[name][0](**{name: bad})


@pytest.mark.parametrize("bad", [{"d": 2.5}, {"T": True}, {"kappa": None}, {"alpha": 10**400}])
def test_near_misses_are_refused(bad):
    with pytest.raises(InputError):
        PaperSettings(**bad)


def test_numpy_numbers_become_plain_ones():
    settings = PaperSettings(d=np.int64(4), epsilon=np.float32(2))
    assert (type(settings.d), type(settings.epsilon)) == (int, float)


def test_the_manual_gives_every_setting_with_its_default():
    page = (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")
    for _, field in FIELDS.values():
        default = f"{field.default:g}" if isinstance(field.default, float) else field.default
        assert f"| `{field.name}` | {default} |" in page
