"""The mechanism seen from the front, as shapes and the poses through which the page moves them."""

import numpy as np
import shapely

from exporters.svg import path_data
from mechcad.band.kernel import Envelope
from mechcad.band.limits import layout_size
from mechcad.band.solving import frames_of
from mechcad.design.jet import Array
from mechcad.design.motion import Motion
from mechcad.geometry.outline import Samples, circle, xy
from mechcad.parts.fusee import Fusee
from mechcad.parts.plate import Plate
from mechcad.parts.rig.kit import Role
from mechcad.parts.rig.layout import Rig
from mechcad.parts.rig.site import SECOND
from mechcad.parts.rig.slabs import body_of
from mechcad.parts.wheel import Wheel
from mechcad.report.marks import marks_of
from mechcad.report.page.stage import Figure, Scene, polyline

_LOOKS = {"frame": "frame", "guides": "guide", "wheel": "wheel"}
_LOOKS |= dict.fromkeys(("crank", "carriage", "drum", "coupler", "idler"), "link")
_FURTHEST = 2.0  # times the layout's size, for a profile that runs off to infinity


def skeleton(motion: Motion, band: Envelope, faulty: Array | None = None) -> Scene:
    """The links' frames and the free span. With ``faulty``, also the bare profile."""
    structure, scene, ones = motion.structure, Scene(), np.ones(len(band.t), complex)
    scene.movers = {"frame": (0 * ones, ones), **band.poses}
    with np.errstate(all="ignore"):
        pins, size = band.world(structure.wheel, band.pin), layout_size(motion) + 1
        contact = np.where(abs(band.free_length) < _FURTHEST * size, band.contact, np.nan)
        scene.lines.append(("band", band.world(structure.wheel, contact), pins))
    frames = frames_of(motion)
    if structure.family == "payout":
        scene.lines.append(("band", pins, band.poses["output"][0]))
    near = np.where(abs(pins) < 10 * size, pins, np.nan)
    pivots = np.array([joint.origin for joint in frames.joints.values() if joint.turns], complex)
    scene.seen.append(np.concatenate([near, pivots, [0j] * (not np.isfinite(near).any())]))
    if structure.family == "pin":
        scene.figures.append(Figure("frame", "trace", polyline(near), 1e3))
    if faulty is not None:
        scene.add(structure.wheel, "profile", polyline(contact), contact)
        spread = np.convolve(faulty, np.ones(3), "same") > 0
        scene.figures.append(
            Figure(structure.wheel, "fault", polyline(np.where(spread, contact, np.nan)))
        )
    return scene


def add_bare_links(scene: Scene, motion: Motion, band: Envelope) -> None:
    """Stand-ins for the parts of a rig that was not designed."""
    radius = layout_size(motion) / 70 + 1
    for mark in marks_of(motion, band):
        if mark.kind == "joint":
            ring = [(arc.start, arc.bulge) for arc in circle(mark.points[0], 2 * radius)]
            scene.add(mark.frame, "steel", path_data(ring), mark.points, 1e3)
        else:
            look = {"arm": "arm", "guide": "trace", "disc": "link"}[mark.kind]
            scene.add(mark.frame, look, polyline(mark.points, mark.kind == "disc"), mark.points, -1)


def add_wheel(scene: Scene, link: str, wheel: Wheel, outline: Array, z: float) -> None:
    """``outline`` is what was read back from the wheel's file: for a helical one, its groove."""
    if isinstance(wheel.plate.relief, Fusee):
        groove = outline[:: len(outline) // 1500 + 1]
        scene.figures.append(Figure(link, "trace", polyline(groove), z + 1e-3))
        outline = wheel.plate.points(1)
    ring = shapely.Polygon(xy(outline)).simplify(wheel.sizes.extent / 20_000)
    points = shapely.get_coordinates(ring)[:-1] @ np.array([1, 1j])
    scene.add(link, "wheel", polyline(points, closed=True) + _holes(wheel.plate), points, z)


def add_rig(scene: Scene, rig: Rig, t: Array) -> None:
    """Every part that shows from the front, except the guide disc that would hide the wheel."""
    poses = rig.site.travel.band.t

    def sampled(values: Array) -> Array:
        return np.asarray(np.interp(t, poses, values))

    for item in rig.items:
        part, mover = item.part, item.mover
        if (
            item.role is Role.POSED
            or part.name in ("wheel", "weight")
            or "guide-front" in part.name
        ):
            continue
        slabs = body_of(item.shape).placed(item.place).adds
        if (top := max(slab.top for slab in slabs)) < 0:
            continue
        if mover.name not in scene.movers:
            angles = sampled(np.unwrap(np.angle(mover.turn)))
            scene.movers[mover.name] = sampled(mover.origin), np.exp(1j * angles)
        look = _LOOKS.get(part.group or "", "steel")
        flat = isinstance(item.shape, Plate) and not (item.place.lying or item.place.flipped)
        if isinstance(item.shape, Plate) and flat:
            at, turn = item.place.at, item.place.turn
            edges = [(at + turn * arc.start, arc.bulge) for arc in item.shape.as_arcs(_roughly)]
            scene.add(
                mover.name,
                look,
                path_data(edges) + _holes(item.shape, at, turn),
                slabs[0].points,
                top,
            )
        else:
            for slab in slabs:
                points = slab.points[:: len(slab.points) // 24 + 1]
                scene.add(mover.name, "steel", polyline(points, closed=True), points, slab.top)
    for strand in rig.strands:
        if strand.name == "band" and "coupler" in scene.movers:  # it ends at the rail's clamp
            scene.lines[0] = "band", sampled(strand.start), sampled(strand.end)
        if strand.z > 0 and strand.name not in ("band", "tail"):
            scene.lines.append(
                (strand.name.removesuffix(SECOND), sampled(strand.start), sampled(strand.end))
            )


def _roughly(samples: Samples) -> Array:
    return np.full(len(samples.points), 0.05)


def _holes(plate: Plate, at: complex = 0j, turn: complex = 1) -> str:
    loops = [*(hole.outline() for hole in plate.holes), *plate.windows]
    return "".join(path_data([(at + turn * a.start, a.bulge) for a in loop]) for loop in loops)
