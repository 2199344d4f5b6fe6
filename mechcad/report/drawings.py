"""The dimensioned drawing of a made part."""

from collections.abc import Mapping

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
from mechcad.report.turned_views import turned_views
from mechcad.report.views import coordinates

_PLACING = 0.02  # mm, of fitted holes that set no dimension of the mechanism
_PLACED_BY = {
    "frame": ("distance", "offset", "rail"),
    "crank": ("arm",),
    "coupler": ("coupler", "offset"),
    "carriage": ("offset",),
    "rail": ("rail",),
}
# For each group of parts, the tolerances that its drawing must state in words.
_STATED = {
    "wheel": {"eccentricity": "The rim runs true to the fitted holes within {:g}."},
    "frame": {
        "offset": "The guide's line lies within ±{:g} of its place.",
        "slide_angle": "The angle between the guides holds ±{:g} deg.",
        "play": "Each shaft or guide has at most ±{:g} of play at the band.",
    },
    "rail": {"rail": "The band's edge lies within ±{:g} of its place."},
    "band": {
        "band_thickness": "Thickness or diameter ±{:g}: measure it.",
        "setting": "Set the length at assembly to ±{:g}.",
    },
}


def drawing(
    mechanism: Mechanism, part: Part, quantity: int, tolerances: Mapping[str, float]
) -> list[Sheet]:
    shape, notes, design = part.shape, list(part.notes), mechanism.design
    keys = _PLACED_BY.get(str(part.group), ())
    placing = min((tolerances[key] for key in keys if key in tolerances), default=_PLACING)
    if isinstance(shape, Turned):
        views = turned_views(shape)
        if sum(step.fit is not None for step in shape.steps) > 1:
            notes.append("Fitted diameters run true within 0.02. Length of the last step ±0.05.")
    elif isinstance(shape, Plate) and isinstance(shape.relief, Fusee):
        views = fusee_views(shape, shape.relief)
        notes += _groove_notes(shape.relief) + _profile_notes(
            mechanism, tolerances, "the STEP file"
        )
    else:
        assert isinstance(shape, Plate)
        views = plate_views(
            shape, [*(fit_arcs(shape.profile) if shape.profile else []), *shape.edges], placing
        )
        if part.group == "wheel":
            notes += _profile_notes(mechanism, tolerances, "the DXF or STEP file", views.datum)
        elif part.group == "drum":
            tolerance = tolerances["drum_profile"]
            notes.append(f"The band runs on the curved edge: ±{tolerance:g} to the fitted holes.")
        if isinstance(lands := shape.relief, Lands):
            notes.append(
                f"The profile is the flat floor of a groove, {lands.width:g} +0.1 wide and "
                f"{lands.depth:g} deep, at half the thickness. Cut the plate from "
                f"{part.name}-blank.dxf and mill the groove. Or cut {part.name}.dxf, which has "
                "no lands, and let the guide discs keep the cable on."
            )
        notes += _cutting_notes(part, shape, views.datum, Allowances.of(design), placing)
    if part.group != "frame" or part.name == "frame":
        stated = _STATED.get(str(part.group), {})
        notes += [text.format(tolerances[key]) for key, text in stated.items() if key in tolerances]
    if design.tolerances.wanted and part.name in ("frame", "wheel"):
        structure = mechanism.structure
        notes.append(
            f"With the band set, the drawings' tolerances hold the output to "
            f"±{design.tolerances.wanted:g} {structure.unit('output')}, if the input is placed to "
            f"±{tolerances['input']:g} {structure.unit('input')} and the temperature stays within "
            f"±{tolerances['temperature']:g} K. The band's stretch comes on top."
        )
    title = Title(mechanism.design.name, part.name, part.material, stock_of(part), quantity)
    return finish(views.sheet, title, views.scale, notes, views.tables)


def _profile_notes(
    mechanism: Mechanism, tolerances: Mapping[str, float], source: str, datum: complex = 0j
) -> list[str]:
    tolerance, circle = tolerances["profile"], mechanism.design.eccentric
    felt = mechanism.wrapped + (mechanism.structure.family == "rolling")  # it also lifts the wheel
    error = tolerance * (felt / abs(mechanism.laid.levers["output"])).max()
    effect = (
        f"Profile tolerance ±{tolerance:g}, to the fitted holes; if all of it is used one way, "
        f"the output is up to {error * mechanism.motion.scales['output'].shown:.2g} "
        f"{mechanism.structure.unit('output')} off."
    )
    if circle and circle.center and circle.radius:
        x, y = coordinates(complex(*circle.center) - datum, 3)
        return [
            f"The band runs on a circle: turn it to Ø{number(2 * circle.radius, 3)} about X {x}, "
            f"Y {y}. {effect}"
        ]
    return [
        f"The band runs on the profile from P1 to the last point. {effect} The points are for "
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


def _cutting_notes(
    part: Part, plate: Plate, datum: complex, allowances: Allowances, placing: float
) -> list[str]:
    x, y = number(datum.real, 3), number(datum.imag, 3)
    notes = [
        f"All sizes are finished sizes. Cutting file {part.name}.dxf has the datum at ({x}, {y})."
    ]
    left = sorted({allowances.boring_in(hole) for hole in plate.holes} - {0.0})
    if sum(hole.fit is not None for hole in plate.holes) > 1:
        notes.append(
            f"Fitted holes are placed to ±{placing:g}. Thickness ±0.05 where a shaft clamps it."
        )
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
