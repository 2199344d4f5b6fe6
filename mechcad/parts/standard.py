"""Standard parts, from the tables in ``data``."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

SMALLEST_KEYED_SHAFT = 6.0


@dataclass(frozen=True)
class Screw:
    name: str
    diameter: float
    clearance: float
    tap_drill: float
    head: float
    key: float


@dataclass(frozen=True)
class Key:
    shaft: float
    width: float
    height: float
    shaft_depth: float
    hub_depth: float


def _table(name: str) -> dict[str, Any]:
    return tomllib.loads((files("mechcad.parts") / "data" / f"{name}.toml").read_text("utf-8"))


SCREWS = {row["name"]: Screw(**row) for row in _table("screws")["screws"]}
KEYS = [Key(**row) for row in _table("keys")["keys"]]


def screw_up_to(diameter: float) -> Screw:
    """The largest screw no thicker than this, or else the smallest."""
    screws = list(SCREWS.values())
    return next((s for s in reversed(screws) if s.diameter <= diameter), screws[0])


def key_for(shaft: float) -> Key:
    return next(key for key in KEYS if shaft <= key.shaft)


def size_up_to(limit: float, series: Sequence[float]) -> float:
    """The largest of an ascending series that is within the limit, or else the smallest."""
    return float(max((size for size in series if size <= limit), default=series[0]))
