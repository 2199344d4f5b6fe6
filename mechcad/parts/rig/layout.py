"""Find an arrangement of the whole rig in which nothing meets, or refuse the design."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, Protocol, TypeVar

from mechcad.band.findings import Finding, Refusal
from mechcad.band.mechanism import Mechanism
from mechcad.design.structures import LINKS, Link
from mechcad.parts.part import Part
from mechcad.parts.rig.axle import Axle
from mechcad.parts.rig.chain import Chain
from mechcad.parts.rig.frame import frame_kits, index_kit, sensor_kits
from mechcad.parts.rig.kit import Item, Kit, Role, Strand
from mechcad.parts.rig.level import Level
from mechcad.parts.rig.links import Links
from mechcad.parts.rig.site import Site
from mechcad.parts.rig.sizes import rig_sizes
from mechcad.parts.rig.springs import Pull
from mechcad.parts.rig.stops import stop_kits
from mechcad.parts.rig.sweep import Collision, Sweep
from mechcad.parts.wheel import Wheel

_MOST_ARRANGEMENTS = 96
_REMEDY = (
    "No other order of levels or place for a guide avoids it. Shorten target.range, move the links "
    "further apart, or make the parts smaller (band.width, fork.pin, clamp.screw, the bores)"
)


@dataclass(frozen=True)
class Rig:
    """Every part in its place. ``indexed`` names the links that a pin can hold at the start."""

    site: Site
    items: tuple[Item, ...]
    strands: tuple[Strand, ...]
    cut_lengths: tuple[float, ...]
    pull: Pull | None
    band_height: float
    indexed: tuple[Link, ...]

    @property
    def parts(self) -> dict[Part, int]:
        """Each part with its quantity, the made ones first."""
        counts = Counter(item.part.name for item in self.items)
        parts = {item.part.name: item.part for item in self.items}.values()
        ordered = sorted(
            parts,
            key=lambda part: (
                part.group not in ("wheel", "drum"),
                not part.group,
                part.group == "drum",
                part.name,
            ),
        )
        return {part: counts[part.name] for part in ordered}


_Arrangement = TypeVar("_Arrangement")


class Linkage(Protocol[_Arrangement]):
    """What moves, in each of its arrangements. Supports and tensioners are alternatives."""

    site: Site
    levels: list[Level]
    axles: dict[Link, Axle]

    def planes(self) -> list[Kit]: ...
    def arrangements(self) -> Iterator[_Arrangement]: ...
    def band_height(self, arrangement: _Arrangement, /) -> float: ...
    def kit(self, arrangement: _Arrangement, /) -> Kit: ...
    def supports(self, arrangement: _Arrangement, sweep: Sweep, /) -> Iterator[Kit]: ...
    def tensioners(
        self, arrangement: _Arrangement, sweep: Sweep, /
    ) -> Iterator[tuple[Kit, Pull | None]]: ...


class _Blocked(Exception):
    def __init__(self, collision: Collision) -> None:
        super().__init__(collision)
        self.collision = collision


def make_rig(
    mechanism: Mechanism, wheel: Wheel, shown: float = 0.0, most: int = _MOST_ARRANGEMENTS
) -> Rig:
    """The most compact rig that works. Raises Refusal, naming two parts that meet, if none does."""
    site = Site(mechanism, wheel, rig_sizes(mechanism, wheel), shown)
    links, collision = _links(site), None
    try:
        for plane in links.planes():
            _first(Sweep(), [plane])
        for arrangement in islice(links.arrangements(), most):
            try:
                return _complete(links, arrangement)
            except _Blocked as blocked:
                collision = collision or blocked.collision
    except _Blocked as blocked:
        collision = blocked.collision
    collision = collision or Collision("the input's guide", "the output's guide", 0)
    x = float(mechanism.motion.x(site.travel.band.t[collision.pose]))
    message = f"collision at x = {mechanism.motion.show(x)}: {collision.one} meets {collision.two}"
    raise Refusal([Finding("collision", message, _REMEDY, x, ((x, x),))])


def plane_is_free(mechanism: Mechanism, wheel: Wheel) -> bool:
    """A quick forecast of ``make_rig``."""
    try:
        links = _links(Site(mechanism, wheel, rig_sizes(mechanism, wheel)))
        return all(isinstance(Sweep().adding(plane), Sweep) for plane in links.planes())
    except Refusal:
        return False


def _links(site: Site) -> Linkage[Any]:
    return Chain(site) if site.mechanism.structure.family == "rolling" else Links(site)


def _first(sweep: Sweep, kits: Iterable[Kit]) -> Sweep:
    """The rig with the first of these alternatives that fits."""
    collisions = []
    for kit in kits:
        result = sweep.adding(kit)
        if isinstance(result, Sweep):
            return result
        collisions.append(result)
    raise _Blocked(collisions[0])


def _complete(links: Linkage[Any], arrangement: object) -> Rig:
    site, axles = links.site, links.axles
    sweep = _first(Sweep(), [links.kit(arrangement)])
    sweep = _first(sweep, links.supports(arrangement, sweep))
    if site.sizes.stop_link and site.sizes.stop_link in axles:
        sweep = _first(sweep, stop_kits(axles[site.sizes.stop_link]))

    pulls = []

    def tensioners(rest: Sweep) -> Iterator[Kit]:
        for kit, pull in links.tensioners(arrangement, rest):
            pulls.append(pull)
            yield kit

    sweep = _first(sweep, tensioners(sweep))
    for axle in axles.values():
        sweep = _first(sweep, sensor_kits(axle))

    indexed = []
    for link in LINKS:
        kit = index_kit(site, sweep.kit, link)
        result = sweep.adding(kit) if kit else None
        if isinstance(result, Sweep):
            sweep = result
            indexed.append(link)
    lowest = min((axle.levels[-1] - site.sizes.stub for axle in axles.values()), default=0.0)
    sweep = _first(sweep, frame_kits(site, sweep.kit, lowest))
    if blocked := sweep.unreachable():
        raise _Blocked(blocked)

    real = [i for i in sweep.kit.items if i.role is not Role.SPACE]
    items = tuple(item for item in real if item.part.group or item.part.designation)
    lengths = tuple(level.band.cut_length for level in links.levels)
    strands, height = tuple(sweep.kit.strands), links.band_height(arrangement)
    return Rig(site, items, strands, lengths, pulls[-1], height, tuple(indexed))
