"""A limit on `@*` is bounded at a few places along a member. This estimates the peak between them.

The bounds at the two ends of an interval are joined by a straight line. To that is added how far the quantity rises
above its own straight line there, in the reference and in the weakest structure.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ddbound.analysis.checks.edge_laws import edge_law
from ddbound.analysis.checks.subject import LoadStates
from ddbound.analysis.mesh.watched import OF_A_FIBRE
from ddbound.arrays import Floats
from ddbound.bounds.geometry.polylines import tabulate
from ddbound.bounds.mechanics.equilibrium import newton
from ddbound.bounds.mechanics.stiffness import PlainMatrices
from ddbound.bounds.tolerances import ADMISSIBLE
from ddbound.structure import resolve_quantities, split_quantity
from ddbound.structure.elements.span import COLUMN, span_of
from ddbound.structure.quantities.member_response import MemberResponse

SHARES = np.linspace(0, 1, 9)  # of each interval, where the quantity is evaluated


class Series(NamedTuple):
    """One quantity along one member. Interval i runs between `places[i]`, and `names[i]` are its two ends."""

    member: str
    base: str
    names: list[tuple[str, str]]
    places: Floats


class Peak(NamedTuple):
    value: float
    place: float
    nearest: str


class Peaks:
    def __init__(self, states: LoadStates) -> None:
        self.states, self.subject = states, states.subject
        self._members: dict[str, MemberResponse] = {}
        self._sections: dict[str, list[tuple[Floats, Floats] | None]] = {}

    def series(self, limited: Sequence[str]) -> Iterator[Series]:
        """Those that a limit applies to at all their places."""
        found: dict[tuple[str, str], None] = {}
        for name in limited:
            kind, member, component = split_quantity(name) or ("", "", "")
            if kind == "member" and component.endswith("@0"):
                found[member, component.removesuffix("@0")] = None
        known = set(limited)
        for member, base in found:
            along = [
                (f"member.{member}.{base}{ending}", place) for ending, place, _ in self._member(member).along(base)
            ]
            if known.issuperset(name for name, _ in along):
                pairs = [(one, other) for one, other in itertools.pairwise(along) if other[1] > one[1]]
                names, places = ([(one[i], other[i]) for one, other in pairs] for i in (0, 1))
                yield Series(member, base, names, np.array(places))  # type: ignore[arg-type]

    def above(self, series: Series, sign: int, reaches: Mapping[str, float], allowed: float) -> Peak | None:
        """The peak of `sign` times the quantity, if it could pass `allowed`. `reaches` is that at each place."""
        ends = np.array([[reaches[name] for name in pair] for pair in series.names])
        profiles = self._of_fibre(series) if series.base.startswith(("stress", "strain")) else self._of_axis(series)
        if profiles is None:
            return Peak(np.inf, 0.5, series.names[int(ends.max(axis=1).argmax())][0])
        rises = np.max([sign * (profile - _chords(profile[:, [0, -1]])) for profile in profiles], axis=0)
        rises[rises < ADMISSIBLE * max(abs(profile).max() for profile in profiles)] = 0.0
        tops, shares = _summits(_chords(ends) + rises)
        worst = int(tops.argmax())
        if tops[worst] <= max(allowed, ends.max()):
            return None
        place = float(np.interp(shares[worst], [0, 1], series.places[worst]))
        return Peak(float(tops[worst]), place, series.names[worst][int(ends[worst].argmax())])

    def around(self, quantity: str) -> float:
        """For an outer fibre of a round section in 3D: by what share the strain can peak higher between two of them."""
        kind, member, component = split_quantity(quantity) or ("", "", "")
        model = self.subject.posed.model
        if kind != "member" or model.dimension == 2 or not OF_A_FIBRE.search(f".{component}"):
            return 0.0
        if (diameter := self.subject.fibre_beam(member).section.d) is None:
            return 0.0
        element, shares = self.subject.fibre_beam(member), [0.0]
        for state in self.states.standing:
            strains = self.subject.of_fibres(member, state.strains)
            axial, *curvatures = np.linalg.lstsq(element.levers, strains.T, rcond=None)[0]
            if (at_fibres := abs(strains).max()) > 0:
                shares.append((abs(axial) + diameter / 2 * np.hypot(*curvatures)).max() / at_fibres - 1)
        return float(max(shares))

    def _of_axis(self, series: Series) -> list[Floats]:
        """A section force or a displacement at SHARES of each interval, in each state."""
        stem, displaced = f"member.{series.member}.{series.base}", self.subject.displaced
        inner = _chords(series.places)[:, 1:-1].tolist()
        names = [
            [a, *(f"{stem}@{place:.9f}" for place in row), b] for (a, b), row in zip(series.names, inner, strict=True)
        ]
        quantities = resolve_quantities(displaced.model, displaced.structure, list(itertools.chain(*names)))
        rows = np.vectorize({name: row for row, name in enumerate(quantities.names)}.get)(names)
        return [displaced.values(quantities, self.states.loading, state)[rows] for state in self.states.standing]

    def _of_fibre(self, series: Series) -> list[Floats] | None:
        """None if the weakest section cannot carry its forces between two stations."""
        if series.member not in self._sections:
            self._sections[series.member] = list(self._solve_sections(series))
        solved = self._sections[series.member]
        kind, _, side = series.base.partition("_")
        fibre = self.subject.fibre_beam(series.member).outer_fibres[side]
        return None if solved[0] is None else [one[kind == "stress"][..., fibre] for one in solved if one is not None]

    def _solve_sections(self, series: Series) -> Iterator[tuple[Floats, Floats] | None]:
        """Strains and stresses by interval, share and fibre: on the weak edge, with the law, and on the strong edge.

        The last is the weak section under forces raised by the scatter, as a member next to stronger ones can be.
        """
        subject, element = self.subject, self.subject.fibre_beam(series.member)
        materials = element.materials[: len(element.levers)]
        regions, places = subject.regions, _chords(series.places)
        weak, law, strong = (
            tabulate([laws[name] for name in materials])
            for laws in (
                subject.weak_laws,
                {name: regions[name].law for name in set(materials)},
                {name: edge_law(regions[name], weak=False) for name in set(materials)},
            )
        )
        reference, weakest = (self._forces(series, state.stresses) for state in self.states.standing)
        L = sparse.csr_array(sparse.kron(sparse.eye_array(places.size), element.levers, format="csr"))
        areas, fibres = np.tile(element.fibres.areas, places.size), np.tile(np.arange(len(materials)), places.size)
        N = sparse.csr_array(L.T @ sparse.diags_array(areas))
        scatter = law.sizes[1].max() / (weak.sizes[1].max() or 1.0)
        for laws, forces in ((weak, weakest), (law, reference), (strong, reference), (weak, scatter * weakest)):
            found = newton(PlainMatrices(L, N, areas, forces.ravel(), 0 * areas), laws[fibres], 1.0)
            yield found and (found[1].reshape(*places.shape, -1), found[2].reshape(*places.shape, -1))

    def _forces(self, series: Series, stresses: Floats) -> Floats:
        """The section forces at SHARES of each interval. Less those of the span, they are smooth along the member."""
        model, element = self.subject.posed.model, self.subject.fibre_beam(series.member)
        span, stations = span_of(model, series.member, self.states.loading.factors), element.stations
        columns = [COLUMN["force"], *(COLUMN[plane.moment] for plane in element.planes)]
        places, after = _chords(series.places).ravel(), np.tile(SHARES < 0.5, len(series.places))
        at_stations, between = (
            span.forces(*where)[:, columns] / model.units.force_per_stress_area
            for where in ((stations.places, stations.after), (places, after))
        )
        shares = np.array([stations.interpolation(*where) for where in zip(places, after, strict=True)])
        return between + shares @ (self.subject.section_forces(series.member, stresses) - at_stations)

    def _member(self, name: str) -> MemberResponse:
        if name not in self._members:
            self._members[name] = MemberResponse(self.subject.posed.model, self.subject.posed.structure, name)
        return self._members[name]


def _chords(ends: Floats) -> Floats:
    return ends[:, :1] + SHARES * (ends[:, 1:] - ends[:, :1])


def _summits(values: Floats) -> tuple[Floats, Floats]:
    """The greatest value of each row, by a parabola through the three nearest to it, and the share at which it lies."""
    middle = np.clip(values.argmax(axis=1), 1, len(SHARES) - 2)
    left, centre, right = (values[np.arange(len(values)), middle + step] for step in (-1, 0, 1))
    rise, bend = (right - left) / 2, 2 * centre - left - right
    step = np.clip(np.divide(rise, bend, out=np.sign(rise), where=bend > 0), -1, 1)
    return np.maximum(centre + step * (rise - bend * step / 2), values.max(axis=1)), (middle + step) * SHARES[1]
