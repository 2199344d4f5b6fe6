"""The structures, as data: how each link moves, and which one carries the wheel."""

from dataclasses import dataclass
from typing import Literal

Link = Literal["input", "output"]
LINKS: tuple[Link, Link] = ("input", "output")


@dataclass(frozen=True)
class Structure:
    """Four letters name the joints from input to output: R turns, T slides, I is the wrap."""

    code: str

    def turns(self, link: Link) -> bool:
        return self.code[0 if link == "input" else 3] == "R"

    def unit(self, link: Link) -> str:
        """The unit of a link's position in files and messages."""
        return "deg" if self.turns(link) else "mm"

    @property
    def wheel(self) -> Link:
        return "input" if self.code[1] == "I" else "output"

    @property
    def mate(self) -> Link:
        return "output" if self.wheel == "input" else "input"

    @property
    def dimensions(self) -> tuple[str, ...]:
        """The layout keys, other than starts and travels, that place this structure."""
        frame = ("slide_angle", "offset", "distance")[sum(map(self.turns, LINKS))]
        return (frame, "arm") if self.turns(self.mate) else (frame,)


STRUCTURES = {
    code: Structure(code)
    for code in ("RRIR", "RIRR", "RRIT", "RIRT", "TRIR", "TIRR", "TRIT", "TIRT")
}
