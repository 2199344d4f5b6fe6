"""Both links at given levels, with their guides in given places."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations, product

import numpy as np

from mechcad.design.structures import LINKS, Link
from mechcad.geometry.outline import region, spot
from mechcad.parts.plate import Hole
from mechcad.parts.rig.axle import Axle, Hub, Stack, hub_thickness
from mechcad.parts.rig.crank import crank_kit
from mechcad.parts.rig.ends import ForkEnd
from mechcad.parts.rig.frame import margin_of
from mechcad.parts.rig.guides import Sandwich
from mechcad.parts.rig.hardware import Cap
from mechcad.parts.rig.kit import Kit, Stage
from mechcad.parts.rig.level import Level, add_mounting_posts, post_cap
from mechcad.parts.rig.shaft_tensioner import ShaftTensioner
from mechcad.parts.rig.site import Site
from mechcad.parts.rig.sizes import GAP
from mechcad.parts.rig.slide import Slide
from mechcad.parts.rig.slide_tensioner import SlideTensioner
from mechcad.parts.rig.springs import Pull
from mechcad.parts.rig.sweep import Sweep

# The levels from the frame outward. A link that turns and carries a body needs none of its own.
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
        self.levels = [Level(each) for each in (site, site.second) if each]
        self.axles = {link: Axle(site, link, self._hubs(link)) for link in site.sizes.shafts}

    def _hubs(self, link: Link) -> list[Hub]:
        journal = self.site.sizes.shafts[link].bearing.bore
        stops = [Hub(hub_thickness(journal))] if link == self.site.sizes.stop_link else []
        tensioned = link == "output" and not self.site.second
        return stops + ([ShaftTensioner(self.site).hub] if tensioned else [])

    def _bodies(self, link: Link) -> list[tuple[Level, Sandwich]]:
        return [
            (level, body) for level in self.levels for body in level.bodies if body.link == link
        ]

    def _holes(self, link: Link) -> list[Hole]:
        """For the pins or the posts that a crank or a carriage holds."""
        if not (bodies := self._bodies(link)):
            pin = self.site.wheel.sizes.pin
            return [
                Hole("pin", lv.site.in_first(link, lv.site.pin), pin, fit="H7")
                for lv in self.levels
            ]
        purpose = "shoe post" if link == self.structure.wheel else "drum post"
        return [
            replace(hole, purpose=purpose, center=level.site.in_first(link, hole.center))
            for level, body in bodies
            for hole in body.body.plate.holes_for("mounting")
        ]

    def arrangements(self) -> Iterator[Arrangement]:
        """From the most compact on. Guides that lie on each other or on a bearing are left out."""
        sliding = [link for link in LINKS if link not in self.axles]
        options = sorted(
            product(*(self._slides(link) for link in sliding)),
            key=lambda slides: sum(shift for shift, _ in slides),
        )
        pulled, orders = "output" in sliding and not self.site.second, self._orders()
        hopeless = self.site.second and not any(
            self._posts_pass(*pair) for pair in permutations(self.levels)
        )
        for option in options:
            slides = {slide.link: slide for _, slide in option}
            floors = [slide.floor for slide in slides.values()]
            floors += [
                spot(self.site.pivot(k)).buffer(a.shaft.radius) for k, a in self.axles.items()
            ]
            if slides and floors[0].distance(floors[1]) < 2 * GAP:
                continue
            for order, side in product(orders, (1, -1) if pulled else (1,)):
                placed = dict(slides)
                if pulled:
                    hole = SlideTensioner(self.site).hole(slides["output"], side)
                    placed["output"] = replace(
                        slides["output"], posts=(*slides["output"].posts, hole)
                    )
                yield Arrangement(placed, side, self._heights(order, placed))
                if hopeless:  # one arrangement is enough to name the parts that meet
                    return

    def _orders(self) -> list[Order]:
        """Only a pin can hang from above. Two bands lie in either order, or about the mate."""
        shoe, drum = self.structure.wheel not in self.axles, self.structure.family == "drum"
        orders = list(_ORDERS if shoe else (_ORDERS[0], _ORDERS[-1]))[: -1 if drum else None]
        if len(self.levels) == 1:
            return orders
        both = []
        pairs = [pair for pair in permutations(self.levels) if self._posts_pass(*pair)]
        for order, (one, two) in product(orders, pairs or [tuple(self.levels)]):
            index = order.index(("band",))
            before, after = (*order[:index], (one.name,)), order[index + 1 :]
            both += [(*before, (two.name,), *after), (*before, *after, (two.name,))]
        return list(dict.fromkeys(both))

    def _posts_pass(self, lower: Level, upper: Level) -> bool:
        """Whether the upper band's shoe or sliding drum can stand beside the lower one's."""
        for below, above in zip(lower.bodies, upper.bodies, strict=True):
            for hole in above.body.plate.holes_for("mounting"):
                world = upper.site.travel.links[above.link].world(hole.center)
                at = complex(lower.site.travel.links[below.link].local(world)[0])
                if region(below.rim).distance(spot(at)) < post_cap(above).diameter / 2:
                    return False
        return True

    def _slides(self, link: Link) -> list[tuple[float, Slide]]:
        site, posts, end = self.site, self._holes(link), self.levels[0].end
        middle = complex(np.round(np.mean([post.center for post in posts])))
        slide = Slide(site, link, middle, tuple(posts))
        stroke = float(np.ptp(site.travel.band.positions[link]))
        step = round(max(site.sizes.rail.block_width + 4, stroke / 6))
        shifts = [complex(along, across) for along in _SHIFTS[:5] for across in _SHIFTS]
        slides = [(abs(s), replace(slide, center=middle + s * step * slide.axis)) for s in shifts]
        bodies = self._bodies(link)
        cap = end.fork.cap if not bodies and isinstance(end, ForkEnd) else self._cap(bodies[0][1])
        return [(shift, slide) for shift, slide in slides if slide.has_room_for(cap.diameter)]

    def _heights(self, order: Order, slides: dict[Link, Slide]) -> dict[str, float]:
        site, sizes, bands = self.site, self.site.sizes, {lv.name: lv for lv in self.levels}
        standing = [sizes.mounting_screw.diameter, *(s.height for s in sizes.shafts.values())]
        standing += [sizes.rail.block_top] * bool(slides)
        if "output" in slides and not site.second:
            standing.append(SlideTensioner(site).height)
        z, levels = max(standing) + GAP, dict[str, float]()
        for names in order:
            tops = [z - GAP]
            for name in names:
                link = self.structure.wheel if name == "shoe" else self.structure.mate
                if level := bands.get(name):
                    levels[name] = z + level.below(hanging="mate" not in levels)
                    caps = [self._cap(body).height for body in level.bodies]
                    tops.append(levels[name] + level.top(caps))
                elif link in slides:
                    levels[name] = slides[link].level(z)
                    tops.append(levels[name] + slides[link].height)
                elif not self._bodies(link):
                    levels[name] = z
                    tops.append(z + sizes.crank + self.axles[link].cap.height)
            z = float(np.ceil(2 * (max(tops) + GAP)) / 2)
        return levels

    def _cap(self, body: Sandwich) -> Cap:
        return self.axles[body.link].cap if body.link in self.axles else post_cap(body)

    def planes(self) -> list[Kit]:
        """What lies in each band's own plane. If that collides, it does so in every arrangement."""
        return [level.kit(50.0, -50.0, 1.0) for level in self.levels]

    def band_height(self, arrangement: Arrangement) -> float:
        return arrangement.levels["band"] + self.levels[0].middle

    def kit(self, arrangement: Arrangement) -> Kit:
        site, sizes, levels, kit = self.site, self.site.sizes, arrangement.levels, Kit()
        carrier = sizes.crank if self.structure.mate in self.axles else sizes.carriage
        for level in self.levels:
            z, mate = levels[level.name], levels.get("mate", 0.0)
            kit += level.kit(z, mate + carrier * (mate < z), carrier)
        for link in (self.structure.mate, self.structure.wheel):
            bodies = [(body, levels[lv.name] + lv.base(body)) for lv, body in self._bodies(link)]
            z = levels.get("shoe" if link == self.structure.wheel else "mate", 0.0)
            if link not in self.axles:
                kit += arrangement.slides[link].kit(z, -arrangement.side)
                for body, base in bodies:
                    fitter = body.site.on(kit, link, Stage.WHEEL)
                    add_mounting_posts(fitter, body, z + sizes.carriage, sizes.carriage, base)
            elif bodies:
                kit += self.axles[link].kit([_stack(body, base) for body, base in bodies])
            else:
                crank, toward = crank_kit(site, link, z, self._holes(link))
                kit += crank + self.axles[link].kit([Stack(z, z + carrier, 0.0, toward)])
        return kit

    def supports(self, arrangement: Arrangement, sweep: Sweep) -> Iterator[Kit]:
        """Every part already has its hold."""
        yield Kit()

    def tensioners(
        self, arrangement: Arrangement, sweep: Sweep
    ) -> Iterator[tuple[Kit, Pull | None]]:
        """Each with what it does. Opposed bands tension each other."""
        site, bottom = self.site, float(sweep.box[0, 1]) - margin_of(self.site)
        if site.second:
            return iter([(Kit(), None)])
        if "output" in self.axles:
            far = max((hole.center - site.pivot("output") for hole in sweep.kit.holes), key=abs)
            toward = max((1, -1, 1j, -1j), key=lambda axis: (far / axis).real)
            kits = ShaftTensioner(site).kits(self.axles["output"], toward, bottom)
        else:
            level = arrangement.levels["shoe" if self.structure.wheel == "output" else "mate"]
            kits = SlideTensioner(site).kits(arrangement.slides["output"], level, bottom)
        return ((kit, site.pull) for kit in kits)


def _stack(body: Sandwich, base: float) -> Stack:
    toward = body.site.in_first(body.link, body.body.plate.holes[0].toward)
    return Stack(base, base + body.thickness, body.disc, toward)
