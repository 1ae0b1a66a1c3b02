"""Running the methods on one model."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from ddbound.analysis.continuum.problem import PosedBody, pose_body
from ddbound.analysis.displaced import refuse_second_order
from ddbound.analysis.options import Options
from ddbound.analysis.problem import asking, pose
from ddbound.checks import positive, suggest, whole_number, words, wrong
from ddbound.errors import InputError
from ddbound.rivals import on_bands, on_bodies, on_points
from ddbound.rivals.comparison import Comparison, Estimate
from ddbound.rivals.local_hulls import NEIGHBOURHOOD
from ddbound.rivals.methods import METHODS
from ddbound.rivals.replay import replay
from ddbound.rivals.sampling import DRAWS, sampling
from ddbound.rivals.study import BodyStudy, NotApplicable, Outcome, Setting, Study
from ddbound.rivals.two_curves import two_curves
from ddbound.structure import LinearQuantity, Model, asked_quantities

RUNNERS: dict[str, Callable[[Study], Outcome]] = {
    "segmented": on_bands.segmented,
    "single-line": on_bands.single_line,
    "ellipsoid": on_points.ellipsoid,
    "local-hulls": on_points.local_hulls,
    "distance": on_points.distance,
    "replay": replay,
    "two-curves": two_curves,
    "sampling": sampling,
}
BODY_RUNNERS: dict[str, Callable[[BodyStudy], Outcome]] = {
    "segmented": on_bands.segmented,
    "single-line": on_bands.single_line,
    **dict.fromkeys(("ellipsoid", "local-hulls", "distance"), on_bodies.on_points),
    "replay": on_bodies.replay,
    "two-curves": on_bodies.two_curves,
    "sampling": on_bodies.sampling,
}


def compare(
    model: Model,
    *,
    methods: Sequence[str] | None = None,
    quantities: Sequence[str | LinearQuantity] | None = None,
    load_factors: Sequence[float] | None = None,
    time_limit: float = 60.0,
    neighbourhood: float = NEIGHBOURHOOD,
    draws: int = DRAWS,
) -> Comparison:
    """Run ddbound and other methods on the same prepared data, the same structure and the same loads.

    Parameters
    ----------
    model : Model
        Its limits are not checked. On a mesh, replay and two curves also give the "peak von Mises stress".
    methods : sequence of str, optional
        Keys of `METHODS`. By default all are run that can be used on the model, and the result lists the others as
        `skipped`. To name one that cannot be used is an error.
    quantities, load_factors : sequence, optional
        What to compute, in place of the model's own.
    time_limit : float, default 60
        Seconds for each method, quantity and load.
    neighbourhood : float, default 0.1
        The share of a material's data in each local hull.
    draws : int, default 200
        How many structures sampling solves at each load. The model's seed chooses them.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> import ddbound
    >>> model = ddbound.example_model("truss")
    >>> ours, theirs = compare(model, methods=["segmented", "two-curves"], load_factors=[1]).estimates
    >>> theirs.kind, ours.lower < theirs.lower < theirs.upper < ours.upper
    ('inner estimate', True)
    """
    chosen = _chosen_methods(methods)
    if time_limit != math.inf:
        positive(time_limit, "the time limit")
    if positive(neighbourhood, "neighbourhood") > 1:
        raise wrong("neighbourhood", "a share of the data, at most 1", neighbourhood)
    draws = whole_number(draws, "draws", 1)
    asked = _asking(model, quantities, load_factors)
    refuse_second_order(asked, "The comparison of methods")
    posed = pose(asked, Options()) if asked.mesh is None else pose_body(asked, Options())  # as `analyze` would
    calibration = posed.calibration
    given = posed.model, posed.quantities, calibration.bands, time_limit, neighbourhood, draws
    study = BodyStudy(*given, posed) if isinstance(posed, PosedBody) else Study(*given, posed.structure)

    outcomes, seconds, skipped = {}, {}, {}
    for method in chosen:
        started = time.perf_counter()
        try:
            outcomes[method] = BODY_RUNNERS[method](study) if isinstance(study, BodyStudy) else RUNNERS[method](study)
        except NotApplicable as reason:
            if methods is not None:
                raise InputError(f"the method {method} cannot be used on this model: {reason}") from None
            skipped[method] = str(reason)
        else:
            seconds[method] = time.perf_counter() - started
    warnings = list(calibration.warnings)
    for method, outcome in outcomes.items():
        warnings += [f"{method}: {text}" for text in outcome.warnings if text not in calibration.warnings]
    return Comparison(
        _in_order(study, [estimate for outcome in outcomes.values() for estimate in outcome.estimates]),
        seconds,
        _statement(outcomes) or calibration.guarantee["statement"],
        tuple(warnings),
        outcomes["replay"].statement if "replay" in outcomes else None,
        skipped,
        asked.mesh is not None,
    )


def _statement(outcomes: Mapping[str, Outcome]) -> str | None:
    """That of the two methods on bands. A wider band can strain members beyond more specimens, and then claims less."""
    ours, line = (outcomes[name].statement if name in outcomes else None for name in ("segmented", "single-line"))
    return f"{ours} For single-line, this holds instead: {line}" if ours and line and ours != line else ours or line


def _chosen_methods(methods: object) -> list[str]:
    chosen = tuple(METHODS) if methods is None else words(methods, "methods", "a list of names")
    for method in chosen or ("",):
        if method not in METHODS:
            raise InputError(f"unknown method {method!r}. {suggest(method, METHODS)}")
    return [method for method in METHODS if method in chosen]


def _asking(
    model: Model, quantities: Sequence[str | LinearQuantity] | None, load_factors: Sequence[float] | None
) -> Model:
    """The model with the quantities and load factors to compare on, each load factor once, and no limits."""
    model = asking(model, quantities, load_factors)
    quantities = model.quantities or asked_quantities(model)
    return replace(model, quantities=quantities, load_factors=tuple(dict.fromkeys(model.load_factors)), limits={})


def _in_order(study: Setting, estimates: list[Estimate]) -> tuple[Estimate, ...]:
    quantity_rank = {name: rank for rank, (name, _) in enumerate(study.reported)}
    load_rank = {(one.combination, one.load_factor): rank for rank, one in enumerate(study.model.loadings())}
    return tuple(sorted(estimates, key=lambda e: (quantity_rank[e.quantity], load_rank[e.combination, e.load_factor])))
