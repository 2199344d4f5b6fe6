"""One band with all that lies in its plane: its wheel, and its fork, drum, idler or rail."""

from mechcad.parts.holes import cap_diameter, guide_screw
from mechcad.parts.prisms import Place
from mechcad.parts.rig.band import Band
from mechcad.parts.rig.ends import DrumEnd, End, ForkEnd, IdlerEnd, RailEnd
from mechcad.parts.rig.fork import PLAY
from mechcad.parts.rig.guides import Sandwich
from mechcad.parts.rig.hardware import CLAMPING, Cap, add_post
from mechcad.parts.rig.kit import Fitter, Kit, Stage
from mechcad.parts.rig.site import Site


class Level:
    """Heights are from the lower face of its lowest body. ``middle`` is that of the band's end."""

    def __init__(self, site: Site) -> None:
        self.site, self.name, family = site, "band" + site.suffix, site.mechanism.structure.family
        self.bodies = [Sandwich(site, site.wheel, "wheel")]
        self.end: End
        if site.wheel.drum:
            self.bodies.append(Sandwich(site, site.wheel.drum, "drum"))
            self.end = DrumEnd(site, self.bodies[1])
        elif family == "rolling":
            self.end = RailEnd(site, self.bodies[0])
        else:
            self.end = IdlerEnd(site) if family == "payout" else ForkEnd(site)
        self.band = Band(site, self.end)
        self.middle = max(body.middle for body in self.bodies)

    def base(self, body: Sandwich) -> float:
        return self.middle - body.middle

    def below(self, hanging: bool) -> float:
        """A pin that hangs from above has its washer and screw below the band."""
        lows = [body.below - self.base(body) for body in self.bodies]
        if hanging and isinstance(self.end, ForkEnd):
            lows.append(self.end.fork.cap.height + PLAY - self._fork_base)
        return max(0.0, *lows)

    def top(self, caps: list[float]) -> float:
        """``caps`` are the heights of what holds each body."""
        tops = [
            self.base(body) + body.thickness + max(cap, guide_screw(body.body.sizes).diameter)
            for body, cap in zip(self.bodies, caps, strict=True)
        ]
        if isinstance(self.end, ForkEnd) and self.site.mechanism.groove:
            tops.append(2 * self.middle - self._fork_base + self.end.fork.cap.height + PLAY)
        return max(tops)

    @property
    def _fork_base(self) -> float:
        return self.middle - self.site.wheel.sizes.thickness / 2

    def kit(self, z: float, pin_foot: float = 0.0, spigot: float = 0.0) -> Kit:
        """A fork's pin stands on a face at ``pin_foot``, in a plate that is ``spigot`` thick."""
        site, kit = self.site, Kit()
        for body in self.bodies:
            kit += body.kit(z + self.base(body))
        kit += self.end.kit(z + self.middle) + self.band.kit(z + self.middle)
        if isinstance(self.end, ForkEnd):
            lower, thickness, hanging = (
                z + self._fork_base,
                site.wheel.sizes.thickness,
                pin_foot > z,
            )
            shoulder = (pin_foot - lower - thickness if hanging else lower - pin_foot) - PLAY / 2
            foot, name = Place(site.pin, pin_foot, flipped=hanging), "pin" + site.suffix
            fitter = site.on(kit, site.mechanism.structure.mate, Stage.CARRIERS, name)
            lengths = spigot, shoulder, thickness
            add_post(fitter, name, "fork", foot, self.end.fork.cap, lengths, PLAY)
        return kit


def post_cap(body: Sandwich) -> Cap:
    """For the posts of a body that has no shaft."""
    hole = body.body.sizes.mounting or body.body.sizes.bore or 0
    return Cap(hole, cap_diameter(hole))


def add_mounting_posts(fitter: Fitter, body: Sandwich, face: float, plate: float, z: float) -> None:
    """From the ``face`` of a plate that is ``plate`` thick, up to a body whose base is at z."""
    name = ("shoe" if body.kind == "wheel" else "drum") + f"-post{body.site.suffix}"
    for hole in body.body.plate.holes_for("mounting"):
        lengths, foot = (plate, z - face, body.thickness), Place(hole.center, face)
        add_post(fitter, name, "carriage", foot, post_cap(body), lengths, -CLAMPING)
