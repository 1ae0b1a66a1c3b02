"""The quantities of one member: section forces, displacements and outer fibres, at any place along it."""

import re
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ddbound.errors import InputError
from ddbound.structure.elements.kinds import element_of
from ddbound.structure.elements.modes import Plane, axial_mode
from ddbound.structure.elements.span import COLUMN, Span, spans_by_case
from ddbound.structure.elements.stations import SAME_PLACE
from ddbound.structure.matrices import Structure
from ddbound.structure.model import Model
from ddbound.structure.model.axes import TRANSLATIONS, add_rows
from ddbound.structure.model.member import ENDS
from ddbound.structure.quantities.forms import Form, add_forms, force_unit, matrix_row, motion_form

SECTION_FORCES = {2: ("force", "shear", "moment"), 3: ("force", "shear_y", "shear_z", "torque", "moment_y", "moment_z")}
NAMED_PLACES = {"start": 0.0, "mid": 0.5, "end": 1.0}
PLACED = re.compile(r"(?P<base>\w+?)(?:_(?P<named>start|mid|end)|@(?P<share>\*|[0-9.]+(?:e-\d+)?)(?P<after>\+?))")
TENTHS = np.arange(11) / 10
PLACE_DIGITS = 6  # of a place in a name; one that agrees with a load's place to as many stands for that place

Place = tuple[str, float, bool]  # the ending of the name, the share of the length, and whether just after a load


class MemberResponse:
    def __init__(self, model: Model, structure: Structure, name: str) -> None:
        self.model, self.structure, self.name, self.member = model, structure, name, model.members[name]
        self.element = element_of(model, name)
        self.first_point = structure.member_points[name].start
        self.forces = SECTION_FORCES[model.dimension] if self.element.bends else ("force",)

    @cached_property
    def spans(self) -> dict[str, Span]:
        return spans_by_case(self.model, self.name)

    def forms(self, component: str) -> Iterator[tuple[str, Form]]:
        """What a component stands for, each by its own name. Nothing, if the member has no such component."""
        if component in self._unplaced():
            yield component, self._whole(component)
        elif (parts := PLACED.fullmatch(component)) is not None:
            for base in self._bases(parts["base"]):
                for ending, place, after in self._places(base, parts):
                    yield base + ending, self.at(base, place, after)

    def offered(self) -> list[str]:
        """The components, with one example of those that need a place."""
        moments = [f"{force}_{end}" for force in self.forces if "moment" in force for end in NAMED_PLACES]
        others = ["shear_start" if self.model.dimension == 2 else "shear_z_start", "uy_mid"] * self.element.bends
        fibres = ["stress_top_start", "strain_bottom@*", "stress_outer@*"] * bool(self.element.outer_fibres)
        return [*self._unplaced(), *moments, *others, *fibres]

    def at(self, base: str, place: float, after: bool = False) -> Form:
        if base in self.forces:
            return self._section_force(base, place, after)
        if base in TRANSLATIONS[3]:
            return self._displacement(base, place)
        kind, _, side = base.partition("_")
        return self._of_point(kind, self.element.fibre_point(side, place, after))

    def basic_force(self, force: str) -> Form:
        """An end moment, or a force without the part that the simply supported span has."""
        if (plane := self._bowing_plane(force)) is not None:
            if force != plane.shear:
                return self._on_bowed_axis(plane, force.rpartition("_")[0], NAMED_PLACES[force.rpartition("_")[2]])
            rate = plane.shear_sign / self.model.length(self.name)
            start, end = (self.basic_force(f"{plane.moment}_{place}") for place in ENDS)
            return add_forms(self.model.units.force, [(-rate, start), (rate, end)])
        scale = self.model.units.force_per_stress_area
        shares = {self.first_point + point: scale * arm for point, arm in self.element.from_stresses(force).items()}
        added = {case: self.element.from_span(span).get(force, 0.0) for case, span in self.spans.items()}
        return Form(force_unit(self.model.units, force.startswith(("moment", "torque"))), {}, shares, 0.0, added)

    def _named_modes(self) -> dict[str, int]:
        """The point of each mode that a quantity can name. The axial one needs no name."""
        modes, axial = self.element.modes.items(), self.element.axial_point
        return {mode.name: point for point, mode in modes if mode.name.isidentifier() and point != axial}

    def _unplaced(self) -> list[str]:
        of_points = [f"{kind}_{mode}" for mode in self._named_modes() for kind in ("stress", "strain")]
        return [*(force for force in self.forces if "moment" not in force), "stress", "strain", *of_points]

    def _whole(self, component: str) -> Form:
        """A mean over the member, or the stress or strain of a mode."""
        if component in self.forces:
            basic = self.basic_force(component)
            means = {case: span.straight_line[0][COLUMN[component]] for case, span in self.spans.items()}
            return add_forms(basic.unit, [(1.0, basic), (1.0, Form("", per_case=means))]) if means else basic
        kind, _, mode = component.partition("_")
        if (point := self._named_modes()[mode] if mode else self.element.axial_point) is not None:
            return self._of_point(kind, point)
        if kind == "stress":
            area = self.model.area(self.name) * self.model.units.force_per_stress_area
            return add_forms(self.model.units.stress, [(1 / area, self.basic_force("force"))])
        stretch = motion_form(self.structure, axial_mode(self.model, self.name).strain, "")
        shares = self.element.stretch_shares().items()
        bowed = Form("", on_stretches={self.first_point + point: share for point, share in shares})
        return add_forms("", [(1.0, stretch), (1.0, bowed)], self.member.initial_strain)

    def _of_point(self, kind: str, point: int) -> Form:
        index = self.first_point + point
        if kind == "stress":
            return Form(self.model.units.stress, on_stresses={index: 1.0})
        initial = self.structure.initial_strain[index]
        return Form("", matrix_row(self.structure.L, index), constant=initial, on_stretches={index: 1.0})

    def _bowing_plane(self, force: str) -> Plane | None:
        """The plane of a moment or a shear, if the axial force adds to it between the nodes."""
        planes = self.element.planes if self.model.second_order else []
        return next((plane for plane in planes if force == plane.shear or force.startswith(plane.moment)), None)

    def _on_bowed_axis(self, plane: Plane, force: str, place: float, after: bool = False) -> Form:
        """What the points carry, and the part of the span's own force that they cannot follow."""
        is_shear = force == plane.shear
        unit = force_unit(self.model.units, moment=not is_shear)
        ends = [end for end in ENDS if NAMED_PLACES[end] == place]
        if not is_shear and any(plane.rotation in self.member.released(end) for end in ends):
            return Form(unit)
        rate = plane.shear_sign / self.model.length(self.name) if is_shear else 1.0
        of_stress, of_work = self.element.moment_shares(plane, place, after, int(is_shear))
        arms = (rate * self.model.units.force_per_stress_area * of_stress).tolist()
        own = {
            case: span.forces(place, after)[0, COLUMN[force]] - rate * of_work @ self.element.span_work(span)
            for case, span in self.spans.items()
        }
        return Form(unit, {}, {point: arm for point, arm in enumerate(arms, self.first_point) if arm}, 0.0, own)

    def _section_force(self, force: str, place: float, after: bool) -> Form:
        if (plane := self._bowing_plane(force)) is not None:
            return self._on_bowed_axis(plane, force, place, after)
        if "moment" in force:
            terms = [(1 - place, self.basic_force(f"{force}_start")), (place, self.basic_force(f"{force}_end"))]
        else:
            terms = [(1.0, self.basic_force(force))]
        own = {case: span.forces(place, after)[0, COLUMN[force]] for case, span in self.spans.items()}
        return add_forms(terms[0][1].unit, [*(term for term in terms if term[0]), (1.0, Form("", per_case=own))])

    def _displacement(self, part: str, place: float) -> Form:
        self.element.check_displacement(place)
        start, end = self.member.nodes
        bowing = self.element.bowing(np.array([place]))[0, TRANSLATIONS[3].index(part)]
        terms = [(1 - place, {(start, part): 1.0}), (place, {(end, part): 1.0})]
        row = add_rows(*terms, *zip(bowing, self.element.deformations, strict=True))
        return motion_form(self.structure, row, self.model.units.length)

    def _bases(self, base: str) -> list[str]:
        if base in self.forces or (self.element.bends and base in TRANSLATIONS[self.model.dimension]):
            return [base]
        kind, _, side = base.partition("_")
        sides = self.element.peak_sides if side == "outer" else [side] * (side in self.element.outer_fibres)
        return [f"{kind}_{one}" for one in sides if kind in ("stress", "strain")]

    def _places(self, base: str, parts: re.Match[str]) -> list[Place]:
        if parts["named"]:
            return [(f"_{parts['named']}", NAMED_PLACES[parts["named"]], False)]
        if parts["share"] == "*":
            return self.along(base)
        share = _share(parts["share"])
        share = next((place for place in self._breaks if _name(place, False) == _name(share, False)), share)
        return [(f"@{parts['share']}{parts['after']}", share, bool(parts["after"]))]

    @cached_property
    def _breaks(self) -> list[float]:
        return sorted({place for span in self.spans.values() for place in span.breaks})

    def along(self, base: str) -> list[Place]:
        """The places that `@*` stands for."""
        if base.startswith(("stress", "strain")):
            found = list(self.element.fibre_places())
        else:
            found = [(place, False) for place in (*TENTHS, *self._breaks)] + [
                (place, True) for place in self._jumps(base)
            ]
        named = {_name(place, after): (place, after) for place, after in found}
        return sorted(((name, *where) for name, where in named.items()), key=lambda one: one[1:])

    def _jumps(self, base: str) -> list[float]:
        """The places of the point loads at which this section force jumps."""
        if base not in self.forces:
            return []
        points = [span.local_points for span in self.spans.values()]
        return [
            place
            for places, loads in points
            for place, load in zip(places, abs(loads), strict=True)
            if load[COLUMN[base]] > SAME_PLACE * load.max()
        ]


def _name(place: float, after: bool) -> str:
    return f"@{place:.{PLACE_DIGITS}g}{'+' if after else ''}"


def _share(text: str) -> float:
    if not re.fullmatch(r"(\d+\.?\d*|\.\d+)(e-\d+)?", text) or float(text) > 1:
        raise InputError(f"@{text} is not a place. Give a share of the member's length from 0 to 1, such as @0.25.")
    return float(text)
