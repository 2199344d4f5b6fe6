"""The rig's sizes: as the design gives them, or else in scale with the wheel and the band."""

import math
from dataclasses import dataclass

import numpy as np

from mechcad.band.findings import Finding, Refusal
from mechcad.band.mechanism import Mechanism
from mechcad.design.errors import InputError, quoted, suggestion
from mechcad.design.model import dimension, is_torque
from mechcad.design.structures import LINKS, Link
from mechcad.design.values import TensionerKind
from mechcad.parts.sizes import key_in, misfit
from mechcad.parts.standard import (
    BEARINGS,
    PINS,
    PLATES,
    RAILS,
    SCREWS,
    SMALLEST_KEYED_SHAFT,
    Bearing,
    Key,
    Rail,
    Screw,
    key_for,
    screw_up_to,
    size_from,
    size_up_to,
)
from mechcad.parts.wheel import Wheel

GAP = 1.0  # mm between levels, and between parts that are laid out side by side
CLEARANCE = 0.4  # mm; the least that the sweep accepts between parts that move past each other
_BEARING_SPAN = 2.8  # widths over both bearings, so that they can carry an overhung load
_LONGEST_STOPPED_TURN = math.radians(290)  # the stop arm and its pins take the rest


@dataclass(frozen=True)
class Shaft:
    """``bore`` and ``key`` are those of the hub in front."""

    bore: float
    key: Key | None
    bearing: Bearing

    @property
    def screw(self) -> Screw:
        """For the bearings' retainers."""
        return screw_up_to(max(2.0, self.bearing.outside / 7))

    @property
    def retainer(self) -> float:
        return size_from(self.screw.diameter / 2, PLATES)

    @property
    def screw_radius(self) -> float:
        return math.ceil(self.bearing.outside + 2 * self.screw.diameter) / 2

    @property
    def radius(self) -> float:
        """Of the retainers."""
        return math.ceil(self.screw_radius + self.screw.head / 2 + 0.5)

    @property
    def height(self) -> float:
        """Of a retainer with its screws' heads."""
        return self.retainer + self.screw.diameter


@dataclass(frozen=True)
class RigSizes:
    shafts: dict[Link, Shaft]
    rail: Rail
    frame: float
    mounting_screw: Screw
    crank: float
    crank_shape: str
    carriage: float
    guide: float
    flange: float
    adjustment: float
    stop_link: Link | None
    stop_pin: float
    tensioner: TensionerKind
    tension: float
    stub: float
    sensor_screw: Screw


def rig_sizes(mechanism: Mechanism, wheel: Wheel) -> RigSizes:
    design, structure, sizes = mechanism.design, mechanism.structure, wheel.sizes
    bores = sorted({bearing.bore for bearing in BEARINGS.values()})
    nominal = sizes.bore or size_up_to(min(4 + sizes.extent / 15, sizes.width), bores[:11])
    drum, rolling = wheel.drum and wheel.drum.sizes, structure.family == "rolling"
    nominal = max(nominal, bores[0])

    shafts: dict[Link, Shaft] = {}
    if drum and drum.bore:
        bearing = _bearing("drum", drum.bore, design.drum.bearing)
        shafts[structure.mate] = Shaft(drum.bore, drum.key, bearing)
    if sizes.bore and not rolling:
        bearing = _bearing("wheel", sizes.bore, design.wheel.bearing)
        shafts[structure.wheel] = Shaft(sizes.bore, sizes.key, bearing)
    arm = dimension(design, "arm") if "arm" in structure.dimensions else math.inf
    bore = design.crank.bore or min(nominal, size_up_to(arm / 4, bores))
    crank = design.crank.thickness or size_from(
        max(4, 0.75 * bore, min(bore + 1, 8), sizes.pin), PLATES
    )
    if structure.turns(structure.mate) and not drum:
        _check_crank(mechanism, bore, crank, sizes.pin)
        bearing = _bearing("crank", bore, design.crank.bearing)
        shafts[structure.mate] = Shaft(bore, key_in(bore, design.crank.fixing, crank), bearing)

    name = design.carriage.rail or list(RAILS)[int(np.searchsorted([4, 6, 10, 17], nominal))]
    if name not in RAILS:
        raise InputError(f"carriage.rail: {quoted(name)} is unknown; {suggestion('', RAILS)}")
    rail = RAILS[name]
    widths = [shaft.bearing.width for shaft in shafts.values()]
    needs = {"the rails' screws": 2 * SCREWS[rail.screw].diameter if len(shafts) < 2 else 0}
    needs["two bearings a shaft"] = 2 * max(widths, default=0) + 1
    what, least = max(needs.items(), key=lambda need: need[1])
    if design.frame.thickness and design.frame.thickness < least:
        raise misfit("frame.thickness", design.frame.thickness, f"is too thin for {what}", least)
    frame = size_from(max(least, nominal + 2, _BEARING_SPAN * max(widths, default=0)), PLATES)

    post = max(sizes.pin, sizes.mounting or 0, (drum and drum.mounting) or 0)
    carriage = design.carriage.thickness or size_from(max(4, post), PLATES)
    if carriage < post / 2 and len(shafts) < 2:
        raise misfit("carriage.thickness", carriage, "is too thin to hold a pin", post / 2)
    kind = design.tensioner.kind or "coil-spring"
    if is_torque(design) or design.opposed:
        kind = "weight" if design.weight else "coil-spring"
    if rolling and kind != "coil-spring":
        raise misfit("tensioner.kind", kind, "cannot press a wheel onto its rail", "coil-spring")
    if kind == "spiral-spring" and not structure.turns("output"):
        raise misfit("tensioner.kind", kind, "needs an output that turns", "coil-spring")
    return RigSizes(
        shafts=shafts,
        rail=rail,
        frame=design.frame.thickness or frame,
        mounting_screw=SCREWS[design.frame.mounting_screw or screw_up_to(2 + nominal / 2).name],
        crank=crank,
        crank_shape="arm" if rolling else design.crank.shape or "arm",
        carriage=carriage,
        guide=design.guides.thickness or size_up_to(min(1.5 + sizes.extent / 150, 5), PLATES),
        flange=design.guides.flange or size_up_to(sizes.width / 5, PLATES),
        adjustment=design.fork.adjustment or size_up_to(sizes.pin / 2, PLATES),
        stop_link=_stop_link(mechanism),
        stop_pin=design.stops.pin or size_up_to(0.65 * nominal, PINS),
        tensioner=kind,
        tension=design.tensioner.tension
        or sizes.width * min(1.0, sizes.extent / 100) + _taken(mechanism),
        stub=design.sensor.stub or max(8.0, 1.5 * nominal),
        sensor_screw=SCREWS[design.sensor.screw or screw_up_to(max(2.0, 0.4 * nominal)).name],
    )


def _bearing(table: str, bore: float, name: str | None) -> Bearing:
    """The shaft is never thinner in its bearings than in its hub."""
    if name and name not in BEARINGS:
        raise InputError(f"{table}.bearing: {quoted(name)} is unknown; {suggestion('', BEARINGS)}")
    fitting = next((bearing for bearing in BEARINGS.values() if bearing.bore >= bore), None)
    if fitting is None:
        largest = max(bearing.bore for bearing in BEARINGS.values())
        raise misfit(f"{table}.bore", bore, "is larger than any bearing in the table", largest)
    if name and BEARINGS[name].bore < bore:
        problem = f"has a bore of {BEARINGS[name].bore:g} mm, less than the shaft's {bore:g}"
        raise misfit(f"{table}.bearing", name, problem, fitting.name)
    return BEARINGS[name] if name else fitting


def _check_crank(mechanism: Mechanism, bore: float, thickness: float, pin: float) -> None:
    least = max(2.5, pin / 2)
    if mechanism.design.crank.fixing == "key":
        if bore < SMALLEST_KEYED_SHAFT:
            raise misfit("crank.bore", bore, "is too small for a key", SMALLEST_KEYED_SHAFT)
        least = max(least, key_for(bore).thinnest_hub)
    if thickness < least:
        raise misfit("crank.thickness", thickness, "is too thin for its fixing and pin", least)


def _stop_link(mechanism: Mechanism) -> Link | None:
    """The input, unless it turns so far that an arm on it would have no room for its stops."""
    structure, chosen = mechanism.structure, mechanism.design.stops.link
    fitting = [
        link
        for link in LINKS[: 1 if structure.family == "rolling" else 2]
        if np.ptp(mechanism.band.positions[link]) * structure.turns(link) <= _LONGEST_STOPPED_TURN
    ]
    if chosen and chosen not in fitting:
        problem = "rolls" if structure.family == "rolling" else "turns too far for a stop arm"
        if not fitting:
            message = f'stops.link = "{chosen}" {problem}, as does the other link'
            raise Refusal([Finding("size", message, "Remove stops.link: this rig can have none")])
        raise misfit("stops.link", chosen, problem, fitting[0])
    return chosen or next(iter(fitting), None)


def _taken(mechanism: Mechanism) -> float:
    """The most tension that a steady load on the output takes out of a band, with a margin."""
    load, structure = mechanism.design.load, mechanism.structure
    if structure.family == "rolling":
        return 0.0
    pushed = 1e3 * (load.torque or 0) if structure.turns("output") else load.force or 0
    taken = pushed / mechanism.band.pull("output") * (-1 if structure.wheel == "output" else 1)
    return math.ceil(1.2 * max(float((abs(taken) if mechanism.opposed else taken).max()), 0))
