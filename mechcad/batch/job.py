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
from mechcad.design.files import attachments, dumps, load, table_name
from mechcad.design.model import Design
from mechcad.design.table import format_rows
from mechcad.design.text import read_bytes
from mechcad.search.space import spaces_of
from mechcad.version import __version__


@dataclass(frozen=True)
class Job:
    design: str  # TOML
    files: dict[str, bytes]  # that the design reads
    parts: tuple[str, ...]
    formats: tuple[str, ...]

    @classmethod
    def of(cls, design: Design, parts: Sequence[str], formats: Sequence[str]) -> "Job":
        """A callable cannot travel, so its values do."""
        files = {}
        for name, path in attachments(design).items():
            try:
                files[name] = read_bytes(path, bounds.TABLE_BYTES)
            except InputError as error:
                key = "target.table" if name == table_name(design) else "drum.profile"
                raise InputError(f"{key}: {path.name}: {error}") from None
        if callable(design.target.formula):
            rows = spaces_of(design)[0].motion.law.rows
            assert rows is not None
            files[table_name(design)] = format_rows(*rows).encode()
        return cls(dumps(design), files, tuple(parts), tuple(formats))

    def fingerprint(self, summary: bytes) -> str:
        """Of the job together with the summary that it led to, which lists every other file."""
        text = json.dumps([__version__, self.design, sorted(self.parts), sorted(self.formats)])
        return hashlib.sha256(text.encode() + b"".join(self.files.values()) + summary).hexdigest()[
            :32
        ]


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
            for own, content in job.files.items():
                source.with_name(own).write_bytes(content)
            build(design, out, parts=job.parts, formats=job.formats)
        except Refusal as refusal:
            return Outcome("refused", "; ".join(cause.message for cause in refusal.causes))
        except InputError as error:
            return Outcome("invalid", str(error))
        except Exception as error:  # one design's fault must not end the batch
            return Outcome("crashed", f"an unexpected error: {quoted(error)}")
        files = (path for path in out.rglob("*") if path.is_file())
        return Outcome("ok", files={p.relative_to(out).as_posix(): p.read_bytes() for p in files})
