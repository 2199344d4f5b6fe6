"""A mechanism whose profile exists over its whole range."""

import cmath
import math
from functools import cached_property
from typing import Literal

import numpy as np

from mechcad.band.kernel import Envelope
from mechcad.band.rolling import reactions
from mechcad.band.solving import envelope, frames_of, groove_of
from mechcad.design.jet import Array
from mechcad.design.model import Design, accuracy_of, thickness_of
from mechcad.design.motion import Motion


class Mechanism:
    """The result of ``synthesize``: a profile, and the band that wraps it.

    The documented members are ``design``, ``tie``, ``sense``, ``length``, ``wrap`` and
    ``profile``. The rest serve mechcad's own parts and may change.
    """

    def __init__(self, motion: Motion, t: Array) -> None:
        self.motion, self.structure = motion, motion.structure
        self.band = envelope(motion, t)
        self.frames, self.groove = frames_of(motion), groove_of(motion)
        self.opposed: Mechanism | None = None
        # The band is tied where it is furthest unwound. `laid` lists the samples from there.
        unwinding = self.band.radius[0] * self.band.swing[0] > 0
        self.laid = envelope(motion, t[::-1]) if unwinding else self.band
        self.turn = -1 if self.band.radius[0] > 0 else 1
        self.headings = np.unwrap(np.angle(-self.laid.direction))
        self.wrapped = abs(self.headings - self.headings[0])  # radians from the tie

    @property
    def design(self) -> Design:
        return self.motion.design

    @property
    def tie(self) -> tuple[float, float]:
        """The last contact of the band's middle line, in the wheel's frame."""
        return float(self.laid.contact[0].real), float(self.laid.contact[0].imag)

    @property
    def sense(self) -> Literal["ccw", "cw"]:
        """The way in which the band runs round the wheel from the tie."""
        return "ccw" if self.turn > 0 else "cw"

    @property
    def length(self) -> float:
        """Millimetres of the band's middle line from the tie to the pin's centre or drum's tie."""
        length = float(self.laid.free_length[0])
        if self.groove:
            length = math.hypot(length, self.groove.level)
        return length + float(self._beyond(self.laid, self.headings)[0])

    @cached_property
    def normals(self) -> Array:
        """For each laid sample, the normal of the drum or the idler where the band leaves it."""
        return self._normals(self.laid, self.headings)

    @cached_property
    def far_normal(self) -> float:
        """The same for the drum's tie, or for where the band comes onto the idler."""
        wrap = self.barrel_turn
        least = wrap * float((wrap * self.normals).min())
        if self.structure.family != "payout":
            return least
        tail = cmath.phase(self.frames.joints["output"].axis or 1) - wrap * math.pi / 2
        # An eyelet bends the band either way.
        ahead = (wrap * (least - tail) + math.pi / 2) % math.tau - math.pi / 2
        return least - wrap * ahead

    @property
    def barrel_turn(self) -> int:
        """+1 where the band runs counter-clockwise round the drum or idler, toward the span."""
        return int(np.ravel(self.frames.wrap)[0])

    @property
    def far_tie(self) -> complex | None:
        """Where the middle line is tied on a drum, in its frame, or comes onto an idler."""
        barrel, paying = self.frames.barrel, self.structure.family == "payout"
        if barrel is None:
            return None
        return complex(barrel.point(np.array(self.far_normal)) + paying * self.frames.pin)

    @property
    def crossed(self) -> bool:
        """Whether wheel and drum lie on opposite sides of the span."""
        return self.turn == self.barrel_turn

    @property
    def pull(self) -> int:
        """The way in which the band drives the wheel's link."""
        return -int(np.sign(self.band.pull(self.structure.wheel)[0]))

    def opposes(self, other: "Mechanism") -> bool:
        return self.pull != other.pull

    def _normals(self, band: Envelope, headings: Array) -> Array:
        return np.asarray(headings + band.turned + math.pi - self.barrel_turn * math.pi / 2)

    def _beyond(self, band: Envelope, headings: Array) -> Array:
        """The length of band beyond the span's far end."""
        barrel, end = self.frames.barrel, self.far_tie
        if barrel is None or end is None:
            return np.zeros(len(headings))
        arcs = barrel.length(self._normals(band, headings)) - barrel.length(
            np.array(self.far_normal)
        )
        tail = abs(end - band.world("output", 0j)) if self.structure.family == "payout" else 0.0
        return np.asarray(self.barrel_turn * arcs + tail)

    @property
    def wrap(self) -> float:
        """Degrees through which the working profile turns."""
        return math.degrees(self.wrapped[-1])

    def profile(self, count: int = 721) -> dict[str, Array]:
        """The point cloud at evenly spaced x, as the columns of ``profile.csv``."""
        band = envelope(self.motion, np.linspace(self.band.t[0], self.band.t[-1], count))
        scales, wheel, mate = self.motion.scales, self.structure.wheel, self.structure.mate
        surface = band.surface(thickness_of(self.design))
        output = scales["output"]
        columns = {
            "x": self.motion.x(band.t),
            "y": self.motion.y(band.t),
            "input": band.positions["input"] * scales["input"].shown,
            "output": band.positions["output"] * output.shown,
            "ratio": band.ratio * output.shown / scales["input"].shown,
            "contact_u": band.contact.real,
            "contact_v": band.contact.imag,
            "machined_u": surface.real,
            "machined_v": surface.imag,
            "free_length": band.free_length,
            "lever_arm": abs(band.levers[wheel]),
            "mate_lever_arm": abs(band.levers[mate]),
            "transmission_angle": np.degrees(band.transmission[wheel]),
            "mate_transmission_angle": np.degrees(band.transmission[mate]),
            "profile_radius": abs(band.radius),
        }
        if self.frames.follower:
            follower = self.structure.follower
            shown = 180 / math.pi if self.structure.is_angle(follower) else 1.0
            columns[follower] = self.frames.follower(band.t) * shown
        if self.groove:
            order = np.argsort(self.laid.t)
            wrapped = np.interp(band.t, self.laid.t[order], self.wrapped[order])
            columns["groove_height"] = self.groove.height(wrapped)
        return columns

    def reactions(self, t: Array, point: Array, force: Array) -> tuple[Array, Array]:
        """A rolling wheel's band tension and pressure on its rail, with the input held.

        A world ``force`` acts at a ``point`` of the wheel. Both broadcast against t.
        """
        band = envelope(self.motion, t)
        return reactions(
            self.frames,
            band.positions,
            t,
            band.free_length,
            band.world("output", point),
            force,
            self.turn,
        )

    def slack(self, band: Envelope) -> Array:
        """The error in the band's length that would use up the accuracy, in millimetres."""
        accuracy = accuracy_of(self.design) / self.motion.scales["output"].shown
        # A rolling wheel also feels its distance from the rail, and a drum has errors of its own.
        share = {"rolling": 0.35, "drum": 0.7}.get(self.structure.family, 1.0)
        return np.asarray(share * accuracy * abs(band.levers["output"]))

    def surface(self, count: int) -> tuple[Array, Array, Array, Array]:
        """The machined surface from the tie on: points, headings, lengths and slack.

        The samples crowd wherever the profile turns, runs or changes its radius quickly.
        """
        share = np.linspace(0, 1, count)
        band = envelope(self.motion, np.interp(share, self._spacing, self.laid.t))
        near = np.interp(share, self._spacing, self.headings)
        headings = near + np.angle(-band.direction * np.exp(-1j * near))
        thickness = thickness_of(self.design)
        lengths = -band.free_length - self._beyond(band, headings)
        if self.frames.detour:
            lengths -= self.frames.detour(band.t).value
        lengths -= lengths[0] + thickness / 2 * abs(headings - headings[0])
        return band.surface(thickness), headings, lengths, self.slack(band)

    @cached_property
    def _spacing(self) -> Array:
        laid = self.laid
        steps = abs(np.diff(np.log(abs(laid.radius)))) / 8
        run = np.concatenate([[0], np.cumsum(abs(np.diff(laid.contact)))])
        for values in (laid.t, self.headings, run):
            steps += abs(np.diff(values)) / np.ptp(values)
        total = np.concatenate([[0], np.cumsum(steps)])
        return np.asarray(total / total[-1])


def between(grid: Array, start: float, end: float) -> Array:
    """The part of a grid between two values, which become its ends."""
    start, end = sorted((start, end))
    return np.concatenate([[start], grid[(grid > start + 1e-9) & (grid < end - 1e-9)], [end]])
