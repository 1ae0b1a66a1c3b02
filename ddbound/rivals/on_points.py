"""The three methods that take the data as a cloud of points: the ellipsoid, the local hulls and the least distance."""

from collections.abc import Callable, Iterator

from ddbound.rivals.data_cloud import cloud_of
from ddbound.rivals.distance import closest_state, distance_value
from ddbound.rivals.ellipsoid import cone_program, ellipsoid_bounds
from ddbound.rivals.local_hulls import local_extremes
from ddbound.rivals.scaled_equations import Equations, ScaledQuantity, scaled_equations, scaled_quantity
from ddbound.rivals.study import Interval, NotApplicable, Outcome, Study

Solve = Callable[[Equations, list[ScaledQuantity]], Iterator[Interval]]


def ellipsoid(study: Study) -> Outcome:
    def solve(equations: Equations, quantities: list[ScaledQuantity]) -> Iterator[Interval]:
        program = cone_program(equations)
        return (ellipsoid_bounds(program, quantity, study.time_limit) for quantity in quantities)

    return _at_each_load("ellipsoid", study, solve)


def local_hulls(study: Study) -> Outcome:
    def solve(equations: Equations, quantities: list[ScaledQuantity]) -> Iterator[Interval]:
        start = closest_state(equations).state
        return (local_extremes(equations, one, start, study.neighbourhood, study.time_limit) for one in quantities)

    return _at_each_load("local-hulls", study, solve)


def distance(study: Study) -> Outcome:
    def solve(equations: Equations, quantities: list[ScaledQuantity]) -> Iterator[Interval]:
        closest = closest_state(equations)
        return (distance_value(closest, quantity) for quantity in quantities)

    return _at_each_load("distance", study, solve)


def _at_each_load(method: str, study: Study, solve: Solve) -> Outcome:
    if study.model.springs:
        raise NotApplicable("it needs test data at every material point, and a spring has none.")
    for name, band in study.bands.items():
        if not band.measured:
            raise NotApplicable(f"it needs test data for every material, and materials.{name} is a law without data.")
    clouds = {name: cloud_of(band) for name, band in study.bands.items()}
    estimates = []
    for loading in study.model.loadings():
        equations = scaled_equations(study.structure.under(loading), clouds)
        quantities = study.quantities.under(loading)
        scaled = [scaled_quantity(equations, quantities, row) for row in range(len(quantities.names))]
        estimates += study.estimates(method, loading, solve(equations, scaled))
    return Outcome(estimates)
