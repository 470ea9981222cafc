"""Copy the manual's pictures from the examples' results. `make docs` runs it."""

import shutil

from airlife.storage.manifest import read_manifest
from tests.support import ROOT

if __name__ == "__main__":
    (ROOT / "docs/images").mkdir(exist_ok=True)
    # In reverse, so that the first example of each kind is the one that stays.
    for name, study in reversed(read_manifest(ROOT / "results")["studies"].items()):
        (picture,) = (ROOT / "results" / name / "figures").glob("01_*.svg")
        shutil.copyfile(picture, ROOT / f"docs/images/{study['settings']['kind']}.svg")
