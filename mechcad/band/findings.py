"""What mechcad has to say about a design: causes of refusal, and warnings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mechcad.design.errors import MechcadError


@dataclass(frozen=True)
class Finding:
    """One cause or warning. ``x`` is where it begins, in the units of the target's x.

    ``places`` holds the first and last x of every stretch where a cause applies.
    """

    code: str
    message: str
    remedy: str
    x: float | None = None
    places: tuple[tuple[float, float], ...] = ()

    def __str__(self) -> str:
        return f"{self.message}. {self.remedy}."


class Refusal(MechcadError):
    """The design is understood, but cannot be made.

    ``causes`` lists every cause found. ``working`` holds the changes that give the largest range
    that does work, ready for ``Design.replace``, or is empty if none was found.
    """

    def __init__(self, causes: Sequence[Finding], working: Mapping[str, Any] | None = None) -> None:
        super().__init__(causes, working)
        self.causes = tuple(causes)
        self.working = dict(working or {})
        self._searched = working is not None

    def __str__(self) -> str:
        lines = ["cannot be made:", *(f"  - {cause.message}" for cause in self.causes)]
        if self.working:
            changes = dict(self.working)
            first, last = changes.pop("target.range")
            lines.append(f"The largest range that would work: range = [{first}, {last}]")
            if changes:
                lines.append("  with " + ", ".join(f"{k} = {v}" for k, v in changes.items()))
        elif self._searched:
            lines.append("No part of the range was found to work.")
        lines.append("What else to change:" if self.working else "What to change:")
        lines += dict.fromkeys(f"  - {cause.remedy}" for cause in self.causes)
        return "\n".join(lines)
