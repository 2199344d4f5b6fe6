"""From y = f(x) to a band-driven wheel that a workshop can cut.

The names in ``__all__`` are the whole public interface. They load on first use, so that the
command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from mechcad.version import __version__ as __version__

if TYPE_CHECKING:
    from mechcad.assessment import analyze
    from mechcad.band.findings import Finding, Refusal
    from mechcad.band.mechanism import Mechanism
    from mechcad.batch.runner import build_batch
    from mechcad.design.errors import InputError, MechcadError
    from mechcad.design.files import load
    from mechcad.design.linkage_file import Linkage, load_linkage
    from mechcad.design.model import Design
    from mechcad.linkage.mobility import spatial_mobility
    from mechcad.linkage_analysis import analyze_linkage
    from mechcad.measurement import measure
    from mechcad.parameter_study import study
    from mechcad.pipeline import build, check, synthesize
    from mechcad.workshop.results import Result, Stopped

__all__ = [
    "Design",
    "Finding",
    "InputError",
    "Linkage",
    "Mechanism",
    "MechcadError",
    "Refusal",
    "Result",
    "Stopped",
    "analyze",
    "analyze_linkage",
    "build",
    "build_batch",
    "check",
    "load",
    "load_linkage",
    "measure",
    "spatial_mobility",
    "study",
    "synthesize",
]

_HOMES = {
    "Design": "design.model",
    "Finding": "band.findings",
    "InputError": "design.errors",
    "Linkage": "design.linkage_file",
    "Mechanism": "band.mechanism",
    "MechcadError": "design.errors",
    "Refusal": "band.findings",
    "Result": "workshop.results",
    "Stopped": "workshop.results",
    "analyze": "assessment",
    "analyze_linkage": "linkage_analysis",
    "build": "pipeline",
    "build_batch": "batch.runner",
    "check": "pipeline",
    "load": "design.files",
    "load_linkage": "design.linkage_file",
    "measure": "measurement",
    "spatial_mobility": "linkage.mobility",
    "study": "parameter_study",
    "synthesize": "pipeline",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'mechcad' has no attribute {name!r}")
    return getattr(import_module(f"mechcad.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
