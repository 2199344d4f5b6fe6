"""From a wheel to its motion over the range: our own wheel, or a given one."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from mechcad.analysis.model import Model
from mechcad.analysis.rims import Rim, circle_rim, convex_rim, hull_rim, profile_rim, tied_rim
from mechcad.analysis.solver import State, evaluate, march, settle
from mechcad.band.findings import Finding, Refusal
from mechcad.band.frames import SENSES
from mechcad.band.materials import material_of
from mechcad.band.mechanism import Mechanism
from mechcad.band.solving import frames_of
from mechcad.band.strings import WrapError
from mechcad.design.errors import InputError
from mechcad.design.jet import Array, Jet
from mechcad.design.model import thickness_of
from mechcad.design.motion import Motion
from mechcad.geometry.outline import xy

_ON_RIM = 0.05  # mm
_NOISE = 1e-4  # of the ratio, for its change over the whole range


@dataclass(frozen=True, eq=False)
class Run:
    """The real motion at the values ``t`` that the mechanism reaches."""

    motion: Motion
    t: Array
    state: State

    @property
    def x(self) -> Array:
        return self.motion.x(self.t)

    @property
    def shown(self) -> float:
        """Degrees or millimetres in a unit of the output."""
        return self.motion.scales["output"].shown

    @property
    def error(self) -> Array:
        """Against the target, in degrees or millimetres."""
        return np.asarray((self.state.unknowns[0] - self.motion.wanted(self.t)) * self.shown)

    @property
    def wrapped(self) -> Array:
        rim = self.state.model.wheel
        return np.asarray(rim.turn * (self.state.misfit.heading - rim.tie_heading))

    @property
    def radius(self) -> Array:
        """Of the band's middle line where it leaves the wheel."""
        return np.asarray(
            self.state.model.wheel.rounded.corner(self.state.misfit.heading)[2] + 0 * self.t
        )

    @cached_property
    def rates(self) -> tuple[Array, Array]:
        """The first and the second derivative of the output by the input."""
        with np.errstate(all="ignore"):
            given, detour = self.motion.jets(self.t)["input"], self.state.model.frames.detour
            output = self.state.output(given, detour(self.t) if detour else None)
            ratio = output.derivative() / Jet(given.terms[:3]).derivative()
            return ratio.value, ratio.terms[1] / given.terms[1]

    @property
    def bend(self) -> Array:
        """The second derivative, and zero where it is only the noise of the rim's corners."""
        ratio, bend = self.rates
        return np.where(abs(bend) * np.ptp(self.state.inputs) > _NOISE * abs(ratio), bend, 0.0)

    def retied(self) -> "Run":
        """With both ties where the band is furthest unwound."""
        state, model, heading = self.state, self.state.model, self.state.misfit.heading

        def least(rim: Rim, headings: Array) -> Rim:
            return rim.tied_at(rim.turn * float((rim.turn * headings).min()))

        far, structure = model.far, self.motion.structure
        if far:
            angles = {"input": state.inputs, "output": state.unknowns[0]}
            wheel, mate = (
                angles[k] * structure.turns(k) for k in (structure.wheel, structure.mate)
            )
            far = least(far, heading + math.pi + wheel - mate)
        model = replace(model, wheel=least(model.wheel, heading), far=far)
        excess = evaluate(model, state.inputs, state.unknowns, heading).residual[0, 0]
        model = replace(model, length=model.length + float(excess))
        return replace(self, state=evaluate(model, state.inputs, state.unknowns, heading))

    def varied(self, **faults: float) -> "Run":
        """The same mechanism, built with some faults."""
        state = self.state
        moved = settle(
            state.model.with_faults(**faults), state.inputs, state.unknowns, state.misfit.heading
        )
        return replace(self, state=moved)


def base_model(motion: Motion, wheel: Rim) -> Model:
    """With a band of no length."""
    frames = frames_of(motion)
    far = convex_rim(frames.barrel, int(np.ravel(frames.wrap)[0])) if frames.barrel else None
    return Model(frames, wheel, far, 0.0, material_of(motion.design).expansion)


def own_run(mechanism: Mechanism, t: Array) -> Run:
    """Of the computed profile, with the computed band or that of the design."""
    motion, order = mechanism.motion, np.argsort(mechanism.laid.t)
    model = _fitted(mechanism, base_model(motion, profile_rim(mechanism)))
    if detour := mechanism.frames.detour:
        # The part of the length that is measured along a climbing span is in the detour too.
        model = model.with_faults(band_length=-detour(t).value)
    inputs, guess = wanted_positions(motion, t)
    heading = np.interp(t, mechanism.laid.t[order], mechanism.headings[order])
    state = settle(model, inputs, guess, heading)
    if not state.taut.all():
        x = float(motion.x(t[state.taut.argmin()]))
        message = f"no position of the output makes the band taut at x = {motion.show(x)}"
        raise Refusal(
            [Finding("not-taut", message, "Give a band.length nearer the computed one", x)]
        )
    return Run(motion, t, state)


def _fitted(mechanism: Mechanism, model: Model) -> Model:
    """With the far end where the synthesis has it."""
    length, far, end, tail = (
        mechanism.design.band.length or mechanism.length,
        model.far,
        mechanism.far_tie,
        0.0,
    )
    if mechanism.frames.barrel and end is not None:
        far = convex_rim(mechanism.frames.barrel, mechanism.barrel_turn, mechanism.far_normal)
        if mechanism.structure.family == "payout":
            slide = mechanism.frames.joints["output"]
            tail = ((end - slide.origin) / (slide.axis or 1)).real
    return replace(model, far=far, length=length, tail=tail)


def given_run(
    motion: Motion, shape: Array | tuple[complex, float], t: Array, ours: Mechanism | None
) -> Run:
    """Of an outline, or of a circle's centre and radius. ``ours`` is the design's own wheel, if
    any.

    The band runs round it the way that follows the target best. Unless the design gives its length,
    that makes the output right at the middle of the range.
    """
    given, middle = motion.design.band.length, len(t) // 2
    trials = [_trial(motion, rim, laps, ours) for rim, laps in _rims(motion, shape, ours)]
    _, model, heading = min(trials, key=lambda trial: trial[0])
    inputs, guess = wanted_positions(motion, t)
    state = evaluate(model, inputs[[middle]], guess[:, [middle]], heading)
    for _ in range(20 * model.rolls):  # lower the wheel onto its rail
        with np.errstate(all="ignore"):
            step = state.residual[:, 1] / state.slopes[:, 1, 1]
        state = evaluate(model, state.inputs, state.unknowns - np.outer([0, 1], step), heading)
    if not given:
        model = replace(model, length=float(state.residual[0, 0]))
    state = settle(model, state.inputs, state.unknowns, state.misfit.heading)
    if not (state.taut.all() and state.determinant.all()):
        x = float(motion.x(t[middle]))
        message = (
            f"no taut band can lie on this wheel at x = {motion.show(x)}, the middle of the range"
        )
        remedy = (
            "Check that the wheel is drawn in its link's frame, its unit, the layout and any "
            "band.length"
        )
        raise Refusal([Finding("not-taut", message, remedy, x)])
    state, reached = march(state, inputs, middle)
    run = Run(motion, t[reached], state)
    return run if given else run.retied()


def _rims(
    motion: Motion, shape: Array | tuple[complex, float], ours: Mechanism | None
) -> Iterator[tuple[Rim, int]]:
    """Each way in which a band might lie on the shape, with whole turns to add to its heading."""
    band, half = motion.design.band, thickness_of(motion.design) / 2
    tie, found = complex(*band.tie) if band.tie else ours and complex(*ours.tie), False
    for turn in [SENSES[band.sense]] if band.sense else (1, -1):
        if isinstance(shape, tuple):
            rim = circle_rim(shape[0], shape[1] + half, turn)
            on = tie and abs(abs(tie - shape[0]) - shape[1] - half) < _ON_RIM
            rims = (
                [rim.tied_at(float(np.angle(1j * turn * (tie - shape[0]))))] if tie and on else []
            )
        else:
            rim, rims = hull_rim(shape, half, turn), []
            with suppress(WrapError):
                rims = [tied_rim(shape, half, turn, tie)] if tie else []
        found |= bool(rims)
        yield from ((each, laps) for each in rims for laps in range(-3, 4))
        if not band.length:
            yield rim, 0
    if band.length and not found:
        raise InputError(
            "band.length: is measured from band.tie, so give that as a point [u, v] "
            "half a band thickness outside this wheel"
        )


def _trial(
    motion: Motion, rim: Rim, laps: int, ours: Mechanism | None
) -> tuple[float, Model, Array]:
    """How badly a rim follows the target, its model, and the band's heading at the middle."""
    model, given = base_model(motion, rim), motion.design.band.length
    if given:
        if model.far and not ours:
            raise InputError("band.length: the far tie is known only where the design can be made")
        model = _fitted(ours, model) if ours else replace(model, length=given)
    t = np.linspace(0, 1, 361)
    inputs, guess = wanted_positions(motion, t)
    heading = evaluate(model, inputs, guess, None).misfit.heading + math.tau * laps
    state = evaluate(model, inputs, guess, heading)
    excess = state.residual - np.nan_to_num(state.residual[180]) * [not given, 0][: len(guess)]
    return float(np.nan_to_num(abs(excess), nan=1e4).mean()), model, state.misfit.heading[[180]]


def wanted_positions(motion: Motion, t: Array) -> tuple[Array, Array]:
    """The inputs, and the unknowns as the synthesis has them."""
    positions, follower = motion.positions(t), frames_of(motion).follower
    rows = [positions["output"]]
    if follower:
        values = follower(t)
        known = np.isfinite(values)
        rows.append(np.interp(t, t[known], values[known]) if known.any() else 0 * t)
    return positions["input"], np.array(rows)


def cuts_body(run: Run, outline: Array) -> Array:
    """Where the free span passes through the outline."""
    misfit, rim = run.state.misfit, run.state.model.wheel
    body = shapely.make_valid(shapely.Polygon(xy(outline))).buffer(-0.02)
    ends = misfit.contact[:, None] + np.outer(
        misfit.free_length * np.exp(1j * misfit.heading), [0, 1]
    )
    ends = (
        ends
        + (1j * rim.turn * thickness_of(run.motion.design) / 2 * np.exp(1j * misfit.heading))[
            :, None
        ]
    )
    shapely.prepare(body)
    return np.asarray(shapely.intersects(body, shapely.linestrings(xy(ends))))
