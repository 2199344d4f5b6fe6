"""The structures, as data: how each link moves, and which one carries the wheel."""

from dataclasses import dataclass
from typing import Literal

Link = Literal["input", "output"]
LINKS: tuple[Link, Link] = ("input", "output")
Family = Literal["pin", "drum", "rolling", "payout"]

PAYOUT = "payout"
_ROLLING_DIMENSIONS = {
    "RRRI": ("arm", "coupler"),
    "RRTI": ("arm", "offset"),
    "RRTI'": ("arm", "offset"),
    "RTRI": ("offset",),
    "RTTI": ("slide_angle",),
}


@dataclass(frozen=True)
class Structure:
    """Four letters name the joints from input to output: R turns, T slides, I is a wrap.

    ``drum_on`` is the link that carries a given drum. A rolling structure has two coordinates
    besides its input, the wheel's and the coupler's, and ``target_of`` says which is the output.
    """

    code: str
    drum_on: Link = "output"
    target_of: Literal["wheel", "coupler"] = "wheel"

    @property
    def family(self) -> Family:
        if self.code == PAYOUT:
            return "payout"
        if self.code in _ROLLING_DIMENSIONS:
            return "rolling"
        return "drum" if self.code[1:3] == "II" else "pin"

    def turns(self, link: Link) -> bool:
        """Whether the link's position is an angle."""
        if self.family == "payout":
            return link == "input"
        if self.family == "rolling" and link == "output":
            return self.is_angle(self.target_of)
        return self.code[0 if link == "input" else 3] == "R"

    def is_angle(self, coordinate: str) -> bool:
        """Of a rolling structure's "wheel" or "coupler" coordinate."""
        return self.code != "RTTI" if coordinate == "wheel" else self.code == "RRRI"

    @property
    def follower(self) -> str:
        """The coordinate of a rolling structure that follows from the rolling condition."""
        return "coupler" if self.target_of == "wheel" else "wheel"

    def unit(self, link: Link) -> str:
        """The unit of a link's position in files and messages."""
        return "deg" if self.turns(link) else "mm"

    @property
    def wheel(self) -> Link:
        if self.family == "drum":
            return "input" if self.drum_on == "output" else "output"
        return "input" if self.family == "payout" or self.code[1] == "I" else "output"

    @property
    def mate(self) -> Link:
        return "output" if self.wheel == "input" else "input"

    @property
    def pivoted(self) -> bool:
        """Whether the wheel turns about its frame's origin, and so has a bore there."""
        return self.code[2] == "R" if self.family == "rolling" else self.turns(self.wheel)

    @property
    def dimensions(self) -> tuple[str, ...]:
        """The layout keys, other than the links' starts and travels, that place this structure."""
        if self.family == "rolling":
            return (*_ROLLING_DIMENSIONS[self.code], f"{self.follower}_start")
        if self.family == "payout":
            return ("distance",)
        frame = ("slide_angle", "offset", "distance")[sum(map(self.turns, LINKS))]
        return (frame, "arm") if self.family == "pin" and self.turns(self.mate) else (frame,)


STRUCTURES = {
    code: Structure(code)
    for code in (
        *("RRIR", "RIRR", "RRIT", "RIRT", "TRIR", "TIRR", "TRIT", "TIRT"),
        *("RIIR", "RIIT", "TIIR", "TIIT"),
        *_ROLLING_DIMENSIONS,
        PAYOUT,
    )
}
