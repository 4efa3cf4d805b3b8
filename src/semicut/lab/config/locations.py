"""Where configs and studies are looked for: the working folder first, then semicut's own."""

from pathlib import Path

from semicut.lab.provenance import PACKAGE


def shipped(name: str) -> Path:
    """Return semicut's own `conf`, `experiments` or `params.yaml`.

    A checkout comes first, because an editable install also holds a copy that goes stale.
    """
    checkout = PACKAGE.parents[1]
    in_checkout = PACKAGE.parent.name == "src" and (checkout / name).exists()
    return checkout / name if in_checkout else PACKAGE / "_packaged" / name


def search_folders(name: str) -> list[Path]:
    folders = dict.fromkeys([Path(name).resolve(), shipped(name)])
    return [folder for folder in folders if folder.exists()]
