"""The one synthesis kernel: the band's middle line wraps the envelope of its free span.

A structure only says where the span's line lies in the wheel's frame at every t. The envelope of
those lines is the profile.
"""

from dataclasses import dataclass

import numpy as np

from mechcad.band.frames import Frames, Pose, cross, dot
from mechcad.band.rolling import span_on_rail
from mechcad.band.spans import span_to_mate
from mechcad.design.jet import Array, Jet
from mechcad.design.structures import LINKS, Link


@dataclass(frozen=True)
class Envelope:
    """The band at many values of t, in the wheel's frame. All arrays have the shape of t.

    ``swing``, ``bend`` and ``levers`` stay finite and continuous where the profile does not,
    so their roots are the asymptotes, the cusps and the dead centres.
    """

    t: Array
    positions: dict[Link, Array]
    poses: dict[str, Pose]  # in the world; "output" is the wheel where it rolls
    ratio: Array  # d output / d input
    pin: Array  # the span's far end: the pin, or where the band leaves a drum or an idler
    contact: Array
    direction: Array  # unit vector from the pin to the contact
    free_length: Array  # negative where the contact would lie behind a drum
    radius: Array  # of the middle line; positive where the wheel lies left of `direction`
    speed: Array  # of the pin, or of a drum's centre
    grip: Array  # positive where the span has a line at all
    turned: Array  # the angle of the wheel's frame in that of a drum or an idler
    swing: Array  # rate at which the span turns
    bend: Array  # the radius times the cube of that rate
    side: Array  # +1 where `direction` is the one that `levers` are for, and else -1
    levers: dict[Link, Array]  # mm a radian for a turning link, a cosine for a sliding one
    transmission: dict[Link, Array]  # radians

    def pull(self, link: Link) -> Array:
        """The link's lever for a force from the pin toward the contact."""
        return np.asarray(self.levers[link] * self.side)

    @property
    def moment(self) -> Array:
        """The span's distance from the wheel's origin; positive where that lies left of it."""
        return np.asarray((np.conj(self.pin) * self.direction).imag)

    def world(self, frame: str, points: Array | complex) -> Array:
        origin, turn = self.poses[frame]
        return np.asarray(origin + points * turn)

    def local(self, frame: str, points: Array | complex) -> Array:
        origin, turn = self.poses[frame]
        return np.asarray((points - origin) * np.conj(turn))

    def surface(self, thickness: float) -> Array:
        """The machined points, half a band thickness inside the middle line."""
        return np.asarray(self.contact + 0.5j * thickness * np.sign(self.radius) * self.direction)


def trace(frames: Frames, q: dict[Link, Jet], t: Array) -> Envelope:
    """With columns for the dimensions, each row of the result is a layout.

    Where the profile does not exist, values are infinite or NaN.
    """
    rolling = frames.structure.family == "rolling"
    with np.errstate(all="ignore"):
        span = (span_on_rail if rolling else span_to_mate)(frames, q, t)
        line = span.direction.value
        swing, length, bend = _envelope_of_line(span.point, span.direction)
        contact = span.point.value + length * line
        # A band may leave a pin to either side, and takes that on which the profile lies.
        side = np.ones(np.shape(swing)) if rolling or frames.branch is not None else np.sign(swing)
        origin, turn = span.poses[frames.structure.wheel]
        levers, sines = span.statics(origin + contact * turn)
        return Envelope(
            t=t,
            positions={link: q[link].value for link in LINKS},
            poses=span.poses,
            ratio=q["output"].terms[1] / q["input"].terms[1],
            pin=span.end,
            contact=contact,
            direction=side * line,
            free_length=side * (length + (np.conj(line) * (span.point.value - span.end)).real),
            radius=side * bend / swing**3,
            speed=span.speed,
            grip=span.grip,
            turned=span.turned,
            swing=swing,
            bend=bend,
            side=side,
            levers=levers,
            transmission={k: np.arcsin(np.minimum(sines[k], 1)) for k in LINKS},
        )


def _envelope_of_line(point: Jet, direction: Jet) -> tuple[Array, Array, Array]:
    """A moving line's rate of turn, its length to the envelope, and radius times rate cubed."""
    swing, velocity = cross(direction, direction.derivative()), point.derivative()
    across = -cross(direction, velocity)
    bend = (
        dot(direction, velocity).value * swing.value**2
        + across.terms[1] * swing.value
        - across.value * swing.terms[1]
    )
    return swing.value, across.value / swing.value, bend
