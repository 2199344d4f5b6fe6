"""Both links at given levels, with their guides in given places."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from mechcad.band.frames import pin_of
from mechcad.design.structures import LINKS, Link
from mechcad.geometry.outline import spot
from mechcad.parts.holes import cap_diameter, guide_screw
from mechcad.parts.plate import Hole
from mechcad.parts.prisms import Place
from mechcad.parts.rig.axle import Axle, Hub, hub_thickness
from mechcad.parts.rig.band import Band
from mechcad.parts.rig.crank import crank_kit
from mechcad.parts.rig.fork import PLAY, Fork
from mechcad.parts.rig.guides import Sandwich
from mechcad.parts.rig.hardware import CLAMPING, Cap, add_post
from mechcad.parts.rig.kit import Kit, Stage
from mechcad.parts.rig.shaft_tensioner import ShaftTensioner
from mechcad.parts.rig.site import Site
from mechcad.parts.rig.sizes import GAP
from mechcad.parts.rig.slide import Slide
from mechcad.parts.rig.slide_tensioner import SlideTensioner

# The levels from the frame outward. A turning wheel needs none for a carriage.
Order = tuple[tuple[str, ...], ...]
_ORDERS: tuple[Order, ...] = (
    (("shoe", "mate"), ("band",)),
    (("shoe",), ("mate",), ("band",)),
    (("mate",), ("shoe",), ("band",)),
    (("shoe",), ("band",), ("mate",)),
)
_SHIFTS = (0, 1, -1, 2, -2, 3, -3, 5, -5)  # of a guide, in steps of about its block's width


@dataclass(frozen=True)
class Arrangement:
    """The guides' places, and the lower face of each level."""

    slides: dict[Link, Slide]
    side: int  # of the output's rail, on which the tensioner lies
    levels: dict[str, float]


class Links:
    def __init__(self, site: Site) -> None:
        self.site, self.structure = site, site.mechanism.structure
        self.sandwich, self.fork = Sandwich(site), Fork(site)
        self.band = Band(site, self.fork)
        self.axles = {link: Axle(site, link, self._hubs(link)) for link in site.sizes.shafts}

    def _hubs(self, link: Link) -> list[Hub]:
        journal = self.site.sizes.shafts[link].bearing.bore
        stops = [Hub(hub_thickness(journal))] if link == self.site.sizes.stop_link else []
        return stops + ([ShaftTensioner(self.site).hub] if link == "output" else [])

    def arrangements(self) -> Iterator[Arrangement]:
        """From the most compact on. Guides that lie on each other or on a bearing are left out."""
        sliding = [link for link in LINKS if link not in self.axles]
        shoe = self.structure.wheel in sliding
        orders = _ORDERS if shoe else (_ORDERS[0], _ORDERS[-1])
        options = sorted(
            product(*(self._slides(link) for link in sliding)),
            key=lambda slides: sum(shift for shift, _ in slides),
        )
        for option in options:
            slides = {slide.link: slide for _, slide in option}
            floors = [slide.floor for slide in slides.values()]
            floors += [
                spot(self.site.pivot(k)).buffer(a.shaft.radius) for k, a in self.axles.items()
            ]
            if slides and floors[0].distance(floors[1]) < 2 * GAP:
                continue
            for order, side in product(orders, (1, -1) if "output" in slides else (1,)):
                placed = dict(slides)
                if "output" in slides:
                    hole = SlideTensioner(self.site).hole(slides["output"], side)
                    placed["output"] = replace(
                        slides["output"], posts=(*slides["output"].posts, hole)
                    )
                yield Arrangement(placed, side, self._levels(order, placed))

    def _slides(self, link: Link) -> list[tuple[float, Slide]]:
        site = self.site
        if link == self.structure.wheel:
            posts = [
                replace(h, purpose="shoe post") for h in site.wheel.plate.holes_for("mounting")
            ]
        else:
            posts = [Hole("pin", 0j, site.wheel.sizes.pin, fit="H7")]
        middle = complex(np.round(np.mean([post.center for post in posts])))
        slide = Slide(site, link, middle, tuple(posts))
        stroke = float(np.ptp(site.travel.band.positions[link]))
        step = round(max(site.sizes.rail.block_width + 4, stroke / 6))
        shifts = [complex(along, across) for along in _SHIFTS[:5] for across in _SHIFTS]
        slides = [(abs(s), replace(slide, center=middle + s * step * slide.axis)) for s in shifts]
        collar = (self._wheel_cap if link == self.structure.wheel else self.fork.cap).diameter
        return [(shift, slide) for shift, slide in slides if slide.has_room_for(collar)]

    def _levels(self, order: Order, slides: dict[Link, Slide]) -> dict[str, float]:
        site, sizes = self.site, self.site.sizes
        standing = [sizes.mounting_screw.diameter, *(s.height for s in sizes.shafts.values())]
        standing += [sizes.rail.block_top] * bool(slides)
        standing += [SlideTensioner(site).height] * ("output" in slides)
        z, levels = max(standing) + GAP, {}
        for names in order:
            tops = [z - GAP]
            for name in names:
                link = self.structure.wheel if name == "shoe" else self.structure.mate
                if name == "band":
                    # A pin that hangs from above has its washer and screw below the band.
                    hanging = (self.fork.cap.height + PLAY - sizes.guide) * ("mate" not in levels)
                    levels[name] = z + max(self.sandwich.below, hanging)
                    heads = max(self._wheel_cap.height, guide_screw(site.wheel.sizes).diameter)
                    tops.append(levels[name] + self.sandwich.thickness + heads)
                elif link in slides:
                    levels[name] = slides[link].level(z)
                    tops.append(levels[name] + slides[link].height)
                elif name == "mate":
                    levels[name] = z
                    tops.append(z + sizes.crank + self.axles[link].cap.height)
            z = float(np.ceil(2 * (max(tops) + GAP)) / 2)
        return levels

    @property
    def _wheel_cap(self) -> Cap:
        hole = self.site.wheel.sizes.mounting
        return Cap(hole, cap_diameter(hole)) if hole else self.axles[self.structure.wheel].cap

    def band_level(self, z: float, pin_foot: float) -> Kit:
        """The wheel, the band, the fork and its pin, which stands on a face at ``pin_foot``."""
        site, thickness = self.site, self.site.wheel.sizes.thickness
        lower, link = z + site.sizes.guide, self.structure.mate
        kit = self.sandwich.kit(z) + self.fork.kit(lower) + self.band.kit(lower + thickness / 2)
        hanging = pin_foot > z
        shoulder = (pin_foot - lower - thickness if hanging else lower - pin_foot) - PLAY / 2
        spigot = site.sizes.crank if link in self.axles else site.sizes.carriage
        foot = Place(pin_of(site.mechanism.design), pin_foot, flipped=hanging)
        fitter = site.on(kit, link, Stage.CARRIERS, "pin")
        add_post(fitter, "pin", "fork", foot, self.fork.cap, (spigot, shoulder, thickness), PLAY)
        return kit

    def kit(self, arrangement: Arrangement) -> Kit:
        site, sizes, levels = self.site, self.site.sizes, arrangement.levels
        wheel, mate, z = self.structure.wheel, self.structure.mate, arrangement.levels["band"]
        carrier = sizes.crank if mate in self.axles else sizes.carriage
        face = levels["mate"] + (carrier if levels["mate"] < z else 0)
        kit = self.band_level(z, face)
        if mate in self.axles:
            hub = levels["mate"], levels["mate"] + carrier
            kit += crank_kit(site, hub[0]) + self.axles[mate].kit(hub, hub, -1)
        else:
            kit += arrangement.slides[mate].kit(levels["mate"], -arrangement.side)

        stack = z, z + self.sandwich.thickness
        if wheel in self.axles:
            hub = stack[0] + sizes.guide, stack[1] - sizes.guide
            return kit + self.axles[wheel].kit(stack, hub, site.wheel.plate.holes[0].toward)
        kit += arrangement.slides[wheel].kit(levels["shoe"], -arrangement.side)
        face = levels["shoe"] + sizes.carriage
        lengths = sizes.carriage, z - face, self.sandwich.thickness
        for hole in site.wheel.plate.holes_for("mounting"):
            fitter, foot = site.on(kit, wheel, Stage.WHEEL), Place(hole.center, face)
            add_post(fitter, "shoe-post", "carriage", foot, self._wheel_cap, lengths, -CLAMPING)
        return kit
