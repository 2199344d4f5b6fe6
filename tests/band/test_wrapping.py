"""The read-back check must see a wrong wheel."""

import numpy as np
import pytest
import shapely

from mechcad.band.wrapping import Tie, WrapError, output_errors
from tests.designs import winch

ANGLES = np.linspace(0, 4, 300)
DESIGN = winch("20*x", 230, -20, thickness=1.0)
TIE = Tie(-20j, -1, 400.0)


def circle(radius):
    return radius * np.exp(1j * np.linspace(0, 2 * np.pi, 20000, endpoint=False))


def errors(ring, tie=TIE):
    return output_errors(DESIGN, ring, tie, ANGLES, 20 * ANGLES - 400)


@pytest.mark.parametrize("order", [1, -1])
def test_a_true_pulley_has_no_error(order):
    assert abs(errors(circle(19.5)[::order])).max() < 1e-5


def test_a_larger_pulley_winds_in_more():
    assert errors(circle(19.51)) == pytest.approx(0.01 * ANGLES, abs=1e-4)


def test_a_longer_band_lets_the_slider_out():
    assert errors(circle(19.5), Tie(-20j, -1, 400.25)) == pytest.approx(-0.25, abs=1e-5)


def test_the_band_bridges_a_hollow():
    ring = circle(19.5)
    ring[abs(np.angle(-ring)) < 0.2] *= 0.8
    assert errors(ring)[-1] == pytest.approx(-19.5 * (0.4 - 2 * np.sin(0.2)), abs=1e-3)


def test_faults():
    with pytest.raises(WrapError, match="tie does not lie"):
        errors(circle(20))
    with pytest.raises(WrapError, match="crosses itself"):
        errors(np.array([0, 1 + 1j, 1, 1j]))
    # A hook that reaches from behind the tie across the band's way out.
    hook = shapely.LineString([(10, -10), (15, -30), (-30, -30), (-30, -18)]).buffer(1)
    body = shapely.Point(0, 0).buffer(19.5, quad_segs=512).union(hook)
    with pytest.raises(WrapError, match="span cuts"):
        errors(np.array(body.exterior.coords)[:-1] @ [1, 1j])
