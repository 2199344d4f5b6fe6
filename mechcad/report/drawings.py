"""The dimensioned drawing of a made part."""

from exporters.sheet import Sheet
from mechcad.band.mechanism import Mechanism
from mechcad.geometry.arcs import fit_arcs
from mechcad.parts.allowances import Allowances
from mechcad.parts.fusee import Fusee
from mechcad.parts.lands import Lands
from mechcad.parts.part import Part
from mechcad.parts.plate import Plate
from mechcad.parts.turned import Turned
from mechcad.report.bill import stock_of
from mechcad.report.fusee_views import fusee_views
from mechcad.report.paper import Title, finish, number
from mechcad.report.plate_views import plate_views
from mechcad.report.summary import profile_tolerance
from mechcad.report.turned_views import turned_views


def drawing(mechanism: Mechanism, part: Part, quantity: int) -> list[Sheet]:
    shape, notes = part.shape, list(part.notes)
    if isinstance(shape, Turned):
        views = turned_views(shape)
        if sum(step.fit is not None for step in shape.steps) > 1:
            notes.append("Fitted diameters run true within 0.02. Length of the last step ±0.05.")
    elif isinstance(shape, Plate) and isinstance(shape.relief, Fusee):
        views = fusee_views(shape, shape.relief)
        notes += _groove_notes(shape.relief) + _profile_notes(mechanism, "the STEP file")
    else:
        assert isinstance(shape, Plate)
        views = plate_views(
            shape, [*(fit_arcs(shape.profile) if shape.profile else []), *shape.edges]
        )
        if part.group == "wheel":
            notes += _profile_notes(mechanism, "the DXF or STEP file")
        elif part.group == "drum":
            tolerance, _ = profile_tolerance(mechanism)
            notes.append(f"The band runs on the curved edge: ±{tolerance:g} to the fitted holes.")
        if isinstance(lands := shape.relief, Lands):
            notes.append(
                f"The profile is the flat floor of a groove, {lands.width:g} +0.1 wide and "
                f"{lands.depth:g} deep, at half the thickness. Cut the plate from "
                f"{part.name}-blank.dxf and mill the groove. Or cut {part.name}.dxf, which has "
                "no lands, and let the guide discs keep the cable on."
            )
        notes += _cutting_notes(part, shape, views.datum, Allowances.of(mechanism.design))
    title = Title(mechanism.design.name, part.name, part.material, stock_of(part), quantity)
    return finish(views.sheet, title, views.scale, notes, views.tables)


def _profile_notes(mechanism: Mechanism, source: str) -> list[str]:
    tolerance, error = profile_tolerance(mechanism)
    return [
        f"The band runs on the profile from P1 to the last point. Profile tolerance "
        f"±{tolerance:g}, to the fitted holes; if all of it is used one way, the output is "
        f"up to {error:.2g} {mechanism.structure.unit('output')} off. The points are for "
        f"inspection: machine the profile from {source}."
    ]


def _groove_notes(fusee: Fusee) -> list[str]:
    groove, hand = fusee.groove, "right" if fusee.turn > 0 else "left"
    return [
        f"Helical groove, {hand}-hand, pitch {groove.pitch:g}: an upright floor "
        f"{groove.width:g} wide, and walls {groove.depth:g} high that open to {groove.mouth:g}. "
        "The points lie on the floor's middle, with Z from the back. "
        "Mill it on four axes, or print it: there is no cutting file."
    ]


def _cutting_notes(part: Part, plate: Plate, datum: complex, allowances: Allowances) -> list[str]:
    x, y = number(datum.real, 3), number(datum.imag, 3)
    notes = [
        f"All sizes are finished sizes. Cutting file {part.name}.dxf has the datum at ({x}, {y})."
    ]
    left = sorted({allowances.boring_in(hole) for hole in plate.holes} - {0.0})
    if sum(hole.fit is not None for hole in plate.holes) > 1:
        notes.append("Fitted holes are placed to ±0.02. Thickness ±0.05 where a shaft clamps it.")
    if left:
        sizes = " to ".join(dict.fromkeys(number(left[k]) for k in (0, -1)))
        notes.append(
            f"The cutting file leaves {sizes} on the diameter of fitted holes: bore or ream them."
        )
    if any(hole.diameter < plate.thickness for hole in plate.holes):
        notes.append("Drill any hole that is too small to be cut in this thickness.")
    if allowances.kerf:
        notes.append(
            f"The cutting file allows for a kerf of {allowances.kerf:g}: add none of your own."
        )
    return notes
