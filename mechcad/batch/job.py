"""One design as a job that holds all it needs, so that it can run on any machine."""

import hashlib
import json
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mechcad.band.findings import Refusal
from mechcad.design import bounds
from mechcad.design.errors import InputError, quoted
from mechcad.design.files import dumps, load
from mechcad.design.model import Design
from mechcad.design.motion import Motion
from mechcad.design.table import format_rows
from mechcad.design.text import read_bytes
from mechcad.version import __version__


@dataclass(frozen=True)
class Job:
    design: str  # TOML
    table: bytes | None
    parts: tuple[str, ...]
    formats: tuple[str, ...]

    @classmethod
    def of(cls, design: Design, parts: Sequence[str], formats: Sequence[str]) -> "Job":
        """A callable cannot travel, so its values do."""
        table = None
        if design.target.table:
            try:
                table = read_bytes(design.target.table, bounds.TABLE_BYTES)
            except InputError as error:
                raise InputError(f"target.table: {design.target.table.name}: {error}") from None
        elif callable(design.target.formula):
            rows = Motion(design).law.rows
            assert rows is not None
            table = format_rows(*rows).encode()
        return cls(dumps(design), table, tuple(parts), tuple(formats))

    def fingerprint(self, summary: bytes) -> str:
        """Of the job together with the summary that it led to, which lists every other file."""
        text = json.dumps([__version__, self.design, sorted(self.parts), sorted(self.formats)])
        return hashlib.sha256(text.encode() + (self.table or b"") + summary).hexdigest()[:32]


@dataclass(frozen=True)
class Outcome:
    status: str
    cause: str = ""
    files: dict[str, bytes] = field(default_factory=dict)


def run(job: Job) -> Outcome:
    from mechcad.pipeline import build

    with tempfile.TemporaryDirectory(prefix="mechcad-") as name:
        source, out = Path(name) / "design.toml", Path(name) / "out"
        source.write_bytes(job.design.encode())
        try:
            design = Design(**dict(load(source)))  # without the file's name in its messages
            if design.target.table and job.table is not None:
                design.target.table.write_bytes(job.table)
            build(design, out, parts=job.parts, formats=job.formats)
        except Refusal as refusal:
            return Outcome("refused", "; ".join(cause.message for cause in refusal.causes))
        except InputError as error:
            return Outcome("invalid", str(error))
        except Exception as error:  # one design's fault must not end the batch
            return Outcome("crashed", f"an unexpected error: {quoted(error)}")
        files = (path for path in out.rglob("*") if path.is_file())
        return Outcome("ok", files={p.relative_to(out).as_posix(): p.read_bytes() for p in files})
