"""Redraw the gallery's pictures from the samples."""

import re
import shutil
import tempfile
from pathlib import Path

import mechcad

DOCS = Path(__file__).parent

for name in re.findall(
    r"images/structures/([\w-]+)\.svg", (DOCS / "structures.md").read_text("utf-8")
):
    with tempfile.TemporaryDirectory() as folder:
        design = mechcad.load(DOCS.parent / "samples" / f"{name}.toml")
        mechcad.build(design, folder, parts="wheel", formats="svg")
        shutil.copy(Path(folder) / "mechanism.svg", DOCS / "images" / "structures" / f"{name}.svg")
