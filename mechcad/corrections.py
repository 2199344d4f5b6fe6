"""Wheels that are cut for another motion than the target: a circle's own, or one that allows for
the band's stretch. Each is the target plus a small series, and is then built like any other.
"""

import numpy as np

from mechcad.analysis.load_limits import load_findings
from mechcad.analysis.loads import Loads
from mechcad.analysis.motions import own_run
from mechcad.analysis.tolerances import Budget
from mechcad.analysis.turning import turn_figures, whole_turn
from mechcad.band.findings import Finding, Refusal
from mechcad.design.model import Correction, Design, accuracy_of, corrected
from mechcad.design.series import fit_series, nodes
from mechcad.parts.rig.layout import Rig, make_rig
from mechcad.report.completed import completed
from mechcad.search.circle import Circle
from mechcad.working_range import wheel_for

_NODES = nodes(401)
_EXACT = 1e-9  # rad or mm; the series must also give the circle's radius, by its third derivative
_ROUNDS = 12  # the stretch depends on the wheel that allows for it
_SHARE = 0.1  # of the accuracy, for what is left of the stretch


def for_circle(circle: Circle) -> Design:
    run, design = circle.run(_NODES), circle.design
    for index in np.flatnonzero(run.rates[0] * run.rates[0][0] <= 0)[:1]:
        x = float(run.x[index])
        message = f"the eccentric circle's output turns back at x = {run.motion.show(x)}"
        remedy = (
            "A rig is built for a stroke one way, so end target.range before that. `analyze` "
            "takes all of it"
        )
        raise Refusal([Finding("dead-center", message, remedy, x)])
    series = fit_series(_NODES, run.error / run.shown, _EXACT)
    if not (design.eccentric and design.eccentric.full_turn):
        return corrected(design, Correction(series))
    turn, rim = whole_turn(run, None), run.state.model.wheel
    if not turn_figures(turn, run.shown)["possible"]:
        message = "with the best eccentric circle the input cannot quite turn fully"
        raise Refusal([Finding("no-circle", message, "Raise eccentric.transmission_angle")])
    wrapped = rim.turn * (turn.misfit.heading - rim.tie_heading)
    return corrected(
        design, Correction(series, max(-float(wrapped.min()), 0), float(wrapped.max()))
    )


def compensated(rig: Rig) -> Design:
    """``rig`` is that of the uncompensated design. Its sizes are kept, since they set the loads."""
    design = changed = completed(rig.site.mechanism, rig.site.wheel, rig)
    allowed = _SHARE * accuracy_of(design)
    for _ in range(_ROUNDS):
        if not (made := wheel_for(changed)):
            return changed  # for the diagnosis to say why
        run = own_run(made[0], _NODES)
        loads = Loads(make_rig(*made), run, Budget(run).set_at)
        if slack := [
            finding for finding in load_findings(loads, np.inf) if finding.code == "slack"
        ]:
            raise Refusal(slack)
        left = abs(run.error + loads.error)
        if left.max() <= allowed:
            return changed
        changed = corrected(
            design,
            Correction(fit_series(_NODES, -loads.error / run.shown, allowed / 4 / run.shown)),
        )
    x, unit = float(run.x[left.argmax()]), run.motion.structure.unit("output")
    message = (
        f"the band stretches too much to allow for: {left.max():.2g} {unit} remain at x = "
        f"{run.motion.show(x)}"
    )
    raise Refusal(
        [Finding("stretch", message, "Use a stiffer band, or allow more in target.accuracy", x)]
    )
