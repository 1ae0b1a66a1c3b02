"""Running the methods on one model."""

import dataclasses
import functools
import math
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from ddbound.analysis import analyze
from ddbound.checks import located, positive, suggest, words, wrong
from ddbound.errors import InputError
from ddbound.material import Band, calibrate_materials
from ddbound.result import Result
from ddbound.rivals.comparison import Comparison, Estimate
from ddbound.rivals.data_cloud import cloud_of
from ddbound.rivals.distance import closest_state, distance_value
from ddbound.rivals.ellipsoid import cone_program, ellipsoid_bounds
from ddbound.rivals.local_hulls import NEIGHBOURHOOD, local_extremes
from ddbound.rivals.methods import METHODS
from ddbound.rivals.scaled_equations import Answer, Equations, ScaledQuantity, scaled_equations, scaled_quantity
from ddbound.rivals.single_line import single_line_model
from ddbound.structure import LinearQuantity, Model, Quantities, Structure, assemble, resolve_quantities


def compare(
    model: Model,
    *,
    methods: Sequence[str] | None = None,
    quantities: Sequence[str | LinearQuantity] | None = None,
    load_factors: Sequence[float] | None = None,
    time_limit: float = 60.0,
    neighbourhood: float = NEIGHBOURHOOD,
) -> Comparison:
    """The results of `methods` (all of METHODS by default) on the same prepared data and the same structure.

    `time_limit` is for each method, quantity and load factor. `neighbourhood` is the share of a material's data
    in each local hull.
    """
    chosen = _checked(model, methods, time_limit, neighbourhood)
    model = dataclasses.replace(
        model,
        quantities=model.quantities if quantities is None else quantities,
        load_factors=model.load_factors if load_factors is None else load_factors,
    )
    model = dataclasses.replace(model, load_factors=tuple(dict.fromkeys(model.load_factors)))
    structure = assemble(model)
    asked = resolve_quantities(model, structure, model.quantities)
    draws = Counter(structure.point_materials)
    with located(model.source):
        calibration = calibrate_materials({n: model.materials[n] for n in draws}, model.guarantee, model.units, draws)
    bands, warnings = calibration.bands, list(calibration.warnings)

    estimates, seconds = [], {}
    for method in chosen:
        started = time.perf_counter()
        if method in ("segmented", "single-line"):
            banded, notes = (model, []) if method == "segmented" else single_line_model(model, bands)
            result = analyze(banded, time_limit=time_limit)
            warnings += [f"{method}: {text}" for text in (*notes, *result.warnings) if text not in calibration.warnings]
            estimates += _from_result(method, result)
        else:
            estimates += _from_data(method, structure, bands, asked, model.load_factors, neighbourhood, time_limit)
        seconds[method] = time.perf_counter() - started
    rank = {name: index for index, name in enumerate(asked.names)}
    estimates.sort(key=lambda each: (rank[each.quantity], model.load_factors.index(each.load_factor)))
    return Comparison(tuple(estimates), seconds, calibration.guarantee["statement"], tuple(warnings))


def _checked(model: object, methods: object, time_limit: float, neighbourhood: float) -> list[str]:
    if not isinstance(model, Model):
        raise wrong("the model", "a Model, such as load_model returns", model)
    if time_limit != math.inf:
        positive(time_limit, "the time limit")
    if positive(neighbourhood, "neighbourhood") > 1:
        raise wrong("neighbourhood", "a share of the data, at most 1", neighbourhood)
    chosen = tuple(METHODS) if methods is None else words(methods, "methods", "a list of names")
    for method in chosen or ("",):
        if method not in METHODS:
            raise InputError(f"unknown method {method!r}. {suggest(method, METHODS)}")
    return [method for method in METHODS if method in chosen]


def _from_result(method: str, result: Result) -> list[Estimate]:
    kind = METHODS[method].kind
    return [
        Estimate(method, kind, b.quantity, b.load_factor, b.unit, b.status, b.lower, b.upper, None, b.extrapolated)
        for b in result.bounds
    ]


def _from_data(
    method: str,
    structure: Structure,
    bands: Mapping[str, Band],
    asked: Quantities,
    load_factors: Sequence[float],
    neighbourhood: float,
    time_limit: float,
) -> list[Estimate]:
    equations = scaled_equations(structure, {name: cloud_of(band) for name, band in bands.items()})
    solve = _solver(method, equations, neighbourhood, time_limit)
    estimates = []
    for load_factor in load_factors:
        for row, (name, unit) in enumerate(zip(asked.names, asked.units, strict=True)):
            answer = dataclasses.asdict(solve(scaled_quantity(equations, asked, row, load_factor), load_factor))
            estimates.append(Estimate(method, METHODS[method].kind, name, load_factor, unit, **answer))
    return estimates


def _solver(
    method: str, equations: Equations, share: float, time_limit: float
) -> Callable[[ScaledQuantity, float], Answer]:
    if method == "ellipsoid":
        return functools.partial(ellipsoid_bounds, cone_program(equations), time_limit=time_limit)
    closest = functools.cache(functools.partial(closest_state, equations))
    if method == "distance":
        return lambda quantity, load: distance_value(closest(load), quantity)
    return lambda quantity, load: local_extremes(equations, quantity, load, closest(load).state, share, time_limit)
