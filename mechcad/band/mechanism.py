"""A mechanism whose profile exists over its whole range."""

import math
from functools import cached_property
from typing import Literal

import numpy as np

from mechcad.band.kernel import Envelope, envelope
from mechcad.design.jet import Array
from mechcad.design.model import Design, accuracy_of
from mechcad.design.motion import Motion


class Mechanism:
    """The result of ``synthesize``: a profile, and the band that wraps it.

    The documented members are ``design``, ``tie``, ``sense``, ``length``, ``wrap`` and
    ``profile``. The rest serve mechcad's own parts and may change.
    """

    def __init__(self, motion: Motion, t: Array) -> None:
        self.motion, self.structure = motion, motion.structure
        self.band = envelope(motion, t)
        lengths = self.band.free_length
        # The band is tied where it is furthest unwound. `laid` lists the samples from there.
        self.laid = self.band if lengths[0] > lengths[-1] else envelope(motion, t[::-1])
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
        """Millimetres of the band's middle line from the tie to the pin's centre."""
        return float(self.laid.free_length[0])

    @property
    def wrap(self) -> float:
        """Degrees through which the working profile turns."""
        return math.degrees(self.wrapped[-1])

    def profile(self, count: int = 721) -> dict[str, Array]:
        """The point cloud at evenly spaced x, as the columns of ``profile.csv``."""
        band = envelope(self.motion, np.linspace(self.band.t[0], self.band.t[-1], count))
        scales, wheel, mate = self.motion.scales, self.structure.wheel, self.structure.mate
        surface = band.surface(self.design.band.thickness)
        output, y = scales["output"], scales[self.motion.y_link]
        return {
            "x": self.motion.x(band.t),
            "y": (band.positions[self.motion.y_link] - y.start) / y.factor + y.first,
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

    def slack(self, band: Envelope) -> Array:
        """The error in the band's length that would use up the accuracy, in millimetres."""
        accuracy = accuracy_of(self.design) / self.motion.scales["output"].shown
        return np.asarray(accuracy * abs(band.levers["output"]))

    def surface(self, count: int) -> tuple[Array, Array, Array, Array]:
        """The machined surface from the tie on: points, headings, lengths and slack.

        The samples crowd wherever the profile turns, runs or changes its radius quickly.
        """
        share = np.linspace(0, 1, count)
        band = envelope(self.motion, np.interp(share, self._spacing, self.laid.t))
        near = np.interp(share, self._spacing, self.headings)
        headings = near + np.angle(-band.direction * np.exp(-1j * near))
        thickness = self.design.band.thickness
        lengths = self.length - band.free_length - thickness / 2 * abs(headings - headings[0])
        return band.surface(thickness), headings, lengths, self.slack(band)

    @cached_property
    def _spacing(self) -> Array:
        laid = self.laid
        steps = abs(np.diff(np.log(abs(laid.radius)))) / 8
        for values in (laid.t, self.headings, laid.free_length):
            steps += abs(np.diff(values)) / np.ptp(values)
        total = np.concatenate([[0], np.cumsum(steps)])
        return np.asarray(total / total[-1])


def between(grid: Array, start: float, end: float) -> Array:
    """The part of a grid between two values, which become its ends."""
    start, end = sorted((start, end))
    return np.concatenate([[start], grid[(grid > start + 1e-9) & (grid < end - 1e-9)], [end]])
