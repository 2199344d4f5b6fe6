"""The spring that both stretches the band and presses a rolling wheel onto its rail."""

import cmath
import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from mechcad.band.findings import Finding, Refusal
from mechcad.parts.prisms import Place
from mechcad.parts.rig.kit import Kit, Stage
from mechcad.parts.rig.site import Site
from mechcad.parts.rig.sizes import GAP
from mechcad.parts.rig.springs import SLACKEST, Pull
from mechcad.parts.rig.tensioner import JOINT, Tensioner

_DIRECTIONS = np.exp(1j * np.radians(np.arange(0, 360, 10)))
_LEAST_SHARE = 0.05  # of the spring's force, for both the tension and the pressure
_LEAST_STROKE = 20.0  # mm; a spring for less would be too stiff to set
_SOFTER = (1, 2, 3.5)  # times the stroke; a softer spring is longer, and reaches past the links
_MOST_TRIED = 8


def rolling_tensioners(site: Site, face: float, top: float) -> Iterator[tuple[Kit, Pull]]:
    """From an anchor in the wheel's ``face`` to one on the frame, above the ``top`` of the rig.

    Each comes with what it does. Raises Refusal if no direction will do.
    """
    (hole,), band, wheel = (
        site.wheel.plate.holes_for("spring"),
        site.travel.band,
        site.travel.links["output"],
    )
    eye, point = wheel.world(hole.center), np.array(hole.center)
    shares = np.minimum(*site.mechanism.reactions(band.t, point, _DIRECTIONS[:, None]))
    ranked, found = np.argsort(-shares.min(axis=1), kind="stable")[:_MOST_TRIED], False
    for softer, direction in product(_SOFTER, _DIRECTIONS[ranked].tolist()):
        post = complex(eye.mean() + 200 * direction)
        for _ in range(4):  # the spring's length and its anchor's place depend on each other
            lengths = abs(post - eye)
            tension, pressure = site.mechanism.reactions(band.t, point, (post - eye) / lengths)
            if min(tension.min(), pressure.min()) < _LEAST_SHARE:
                break
            stroke = softer * max(float(np.ptp(lengths)), _LEAST_STROKE)
            tension = tension * (1 - (1 - SLACKEST) * (lengths.max() - lengths) / stroke)
            most = site.sizes.tension / float(tension.min())
            extremes = site.sizes.tension, most * float(tension.max())
            spring = Tensioner(
                site, Pull(1, 1.0, stroke, 0.0, most, SLACKEST * most, extremes), hole.diameter
            )
            post += (spring.coil.longest - lengths.max()) * cmath.rect(
                1, cmath.phase(post - eye[lengths.argmax()])
            )
        else:
            found, kit = True, Kit()
            level = math.ceil(top + GAP + spring.coil.diameter / 2)
            fitter = site.on(kit, "output", Stage.WHEEL, JOINT, "wrap")
            spring.add_anchor(
                fitter,
                "wheel-anchor",
                Place(hole.center, face),
                level - face,
                site.wheel.plate.thickness,
            )
            yield kit + spring.spring(eye, post, Place(), level), spring.pull
    if not found:
        x = float(site.mechanism.motion.x(band.t[shares[ranked[0]].argmin()]))
        where = site.mechanism.motion.show(x)
        message = f"no spring keeps the band taut and the wheel on its rail at x = {where}"
        remedy = "Give the wheel less travel, or choose a layout with a better transmission angle"
        raise Refusal([Finding("no-preload", message, remedy, x, ((x, x),))])
