"""The one synthesis kernel: the band's middle line wraps the envelope of its free span.

The band does not stretch, so in the wheel's frame the pin moves at right angles to it. That
fixes the span's line at every t, and the envelope of those lines is the profile.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mechcad.band.frames import Joint, joints_of, pin_of
from mechcad.design.jet import Array, Jet
from mechcad.design.motion import Motion
from mechcad.design.structures import LINKS, Link, Structure


@dataclass(frozen=True)
class Envelope:
    """The band at many values of t, in the wheel's frame. All arrays have the shape of t.

    ``swing``, ``bend`` and ``levers`` stay finite and continuous where the profile does not,
    so their roots are the asymptotes, the cusps and the dead centres.
    """

    t: Array
    positions: dict[Link, Array]
    ratio: Array  # d output / d input
    pin: Array
    contact: Array
    direction: Array  # unit vector from the pin to the contact
    free_length: Array
    radius: Array  # of the middle line; positive where the wheel lies left of `direction`
    speed: Array  # of the pin
    swing: Array  # rate at which the span turns
    bend: Array  # the radius times the cube of that rate
    levers: dict[Link, Array]  # mm a radian for a turning link, a cosine for a sliding one
    transmission: dict[Link, Array]  # radians

    def pull(self, link: Link) -> Array:
        """The link's lever for a force from the pin toward the contact."""
        return np.asarray(self.levers[link] * np.sign(self.swing))

    def surface(self, thickness: float) -> Array:
        """The machined points, half a band thickness inside the middle line."""
        return np.asarray(self.contact + 0.5j * thickness * np.sign(self.radius) * self.direction)


def envelope(motion: Motion, t: Array) -> Envelope:
    """Evaluate the kernel. Where the profile does not exist, values are infinite or NaN."""
    with np.errstate(all="ignore"):
        q = motion.jets(t)
    return trace(motion.structure, joints_of(motion.design), pin_of(motion.design), q, t)


def trace(
    structure: Structure, joints: dict[Link, Joint], arm: Any, q: dict[Link, Jet], t: Array
) -> Envelope:
    """The kernel itself. With columns for the dimensions, each row of the result is a layout."""
    wheel, mate = structure.wheel, structure.mate
    with np.errstate(all="ignore"):
        world_pin = joints[mate].to_world(arm, q[mate])
        pin = joints[wheel].from_world(world_pin, q[wheel])
        velocity = pin.derivative()
        line = velocity * 1j * _product(velocity, velocity).map(np.real) ** -0.5
        swing, length, bend = _envelope_of_line(pin, line)
        contact = pin.value + length * line.value
        side = np.sign(swing)

        origin, turn = joints[wheel].pose(q[wheel].value)
        touch = {wheel: origin + contact * turn, mate: world_pin.value}
        levers = {link: joints[link].lever(world_pin.value, line.value * turn) for link in LINKS}
        arms = {k: abs(touch[k] - joints[k].origin) if joints[k].turns else 1.0 for k in LINKS}
        return Envelope(
            t=t,
            positions={link: q[link].value for link in LINKS},
            ratio=q["output"].terms[1] / q["input"].terms[1],
            pin=pin.value,
            contact=contact,
            direction=side * line.value,
            free_length=abs(length),
            radius=bend / abs(swing) ** 3,
            speed=abs(velocity.value),
            swing=swing,
            bend=bend,
            levers=levers,
            transmission={k: np.arcsin(np.minimum(abs(levers[k]) / arms[k], 1)) for k in LINKS},
        )


def _product(a: Jet, b: Jet) -> Jet:
    """The dot product as the real part, and the cross product as the imaginary part."""
    return a.map(np.conj) * b


def _envelope_of_line(point: Jet, direction: Jet) -> tuple[Array, Array, Array]:
    """A moving line's rate of turn, its length to the envelope, and radius times rate cubed."""
    swing = _product(direction, direction.derivative()).map(np.imag)
    drift = _product(direction, point.derivative())
    across = -drift.map(np.imag)
    bend = (
        drift.value.real * swing.value**2
        + across.terms[1] * swing.value
        - across.value * swing.terms[1]
    )
    return swing.value, across.value / swing.value, bend
