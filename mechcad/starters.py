"""The sample designs that ``mechcad new`` starts from."""

from pathlib import Path

from mechcad.design.errors import InputError, quoted, suggestion

# An installed package holds a copy of the samples; a checkout has them beside it.
_PACKAGE = Path(__file__).parent
_HOME = _PACKAGE / "samples" if (_PACKAGE / "samples").is_dir() else _PACKAGE.parent / "samples"


def titles() -> dict[str, str]:
    """Each sample's first comment."""
    paths = sorted(_HOME.glob("*.toml"))
    return {path.stem: path.read_text("utf-8").splitlines()[0].lstrip("# ") for path in paths}


def copy(sample: str, target: Path) -> list[Path]:
    """Write a sample, and its table if it has one. No file is overwritten."""
    name, known = sample.lower().removesuffix(".toml"), titles()
    if name not in known:
        raise InputError(f"unknown sample {quoted(sample)}; {suggestion(name, known)}")
    files = {target: _HOME / f"{name}.toml"}
    if (table := _HOME / f"{name}.csv").exists():
        files[target.parent / table.name] = table
    written: list[Path] = []
    for path, source in files.items():
        try:
            with path.open("xb") as file:
                written.append(path)
                file.write(source.read_bytes())
        except OSError as error:
            for done in written:
                done.unlink()
            problem = f"cannot be written: {error.strerror}"
            if isinstance(error, FileExistsError):
                problem = "exists already; move it, or write elsewhere with -o"
            raise InputError(f"{path}: {problem}") from None
    return written
