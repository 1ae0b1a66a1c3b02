"""From a model and the options of an analysis to the matrices and polygons that ddbound.bounds works on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ddbound.analysis.displaced import DisplacedModel, refuse_second_order
from ddbound.analysis.inputs import with_relative_inputs
from ddbound.analysis.mesh.choice import choose_mesh
from ddbound.analysis.mesh.errors import OnFineMesh
from ddbound.analysis.mesh.meshed import Meshed
from ddbound.analysis.mesh.meshes import coarsest
from ddbound.analysis.options import Options
from ddbound.analysis.regions import problem_of, region_of
from ddbound.checks import located, suggest, wrong
from ddbound.errors import InputError
from ddbound.extremes.displaced_sweep import DisplacedSweep
from ddbound.extremes.sweep import Load, Sweep
from ddbound.material import Band, Calibration, calibrate_materials
from ddbound.structure import (
    SPRING,
    LinearQuantity,
    Loading,
    Model,
    Quantities,
    Role,
    Structure,
    asked_quantities,
    draws,
    limited_quantities,
    resolve_quantities,
)
from ddbound.structure.assembly import assemble_elements
from ddbound.structure.elements.kinds import Elements
from ddbound.structure.lots import count_lots

MOST_POINTS = 150_000

ONE_DRAW = (
    "A fibre beam counts as one material point for each of its materials: it is taken to be cut from one piece, "
    "whose fibres are all in the band if one is."
)


@dataclass(frozen=True, eq=False)
class PosedModel:
    """`model` has the chosen mesh, and `loadings` go with the loads of `sweep`.

    `limited` names the quantities of each limit. `on_fine_mesh` goes with `loadings` if there are fibre beams.
    """

    model: Model
    calibration: Calibration
    quantities: Quantities
    sweep: Sweep
    structure: Structure
    loadings: Sequence[Loading]
    limited: Mapping[str, Sequence[str]]
    on_fine_mesh: Sequence[OnFineMesh]
    elements: Elements | None = None  # those of `structure`, if they are at hand


def asking(
    model: Model, quantities: Sequence[str | LinearQuantity] | None, load_factors: Sequence[float] | None
) -> Model:
    """The model, with these quantities and load factors in place of its own. Its limits go with its quantities."""
    if not isinstance(model, Model):
        raise wrong("the model", "a ddbound.Model (ddbound.load_model reads one from a file)", model)
    if quantities is None and load_factors is None:
        return model
    return replace(
        model,
        quantities=model.quantities if quantities is None else quantities,
        limits=model.limits if quantities is None else {},
        load_factors=model.load_factors if load_factors is None else load_factors,
    )


def pose(model: Model, options: Options) -> PosedModel:
    with located(model.source):
        refuse_mesh(model, "A MILP")
        _refuse_size(len(model.members))
        if options.asks_for_milp:
            refuse_second_order(model, "A MILP")
        coarse = coarsest(model)
        elements: Elements | None
        structure = assemble_elements(coarse, elements := Elements(coarse))
        _refuse_size(len(structure.points))
        limited = limited_quantities(coarse, structure)  # a wrong name should not wait for the data
        quantities = resolve_quantities(coarse, structure, asked_quantities(model))
        counts = draws(model, structure)
        used = {name: material for name, material in model.materials.items() if name in counts}
        calibration = calibrate_materials(used, model.guarantee, model.units, counts, *count_lots(model, structure))
        calibration = _described(model, structure, calibration)
        bands = calibration.bands | (
            {SPRING: Band.from_lines([structure.spring_modulus], [0], 0)} if model.springs else {}
        )
        regions = {name: region_of(band) for name, band in bands.items()}
        on_fine_mesh: list[OnFineMesh] = []
        if structure.members_with(Role.FIBRE):
            chosen, on_fine_mesh = choose_mesh(model, Meshed(coarse, structure, regions), MOST_POINTS)
            model, structure, elements = chosen.model, chosen.structure, None
            _refuse_size(len(structure.points))
            limited = limited_quantities(model, structure)
            quantities = resolve_quantities(model, structure, asked_quantities(model))
    loadings = model.loadings()
    sweep = Sweep(
        problem_of(structure, regions),
        quantities.on_displacements,
        quantities.on_stresses,
        [_load(model, structure, quantities, loading) for loading in loadings],
        options.method(bands.values()),
        *options.limits,
    )
    if model.second_order:
        displaced = DisplacedModel(model, structure, elements)
        under_loads = [displaced.under(loading) for loading in loadings]
        sweep = DisplacedSweep(**vars(sweep), displaced=under_loads, responses=displaced.responses(quantities))
    return PosedModel(model, calibration, quantities, sweep, structure, loadings, limited, on_fine_mesh, elements)


def refuse_mesh(model: Model, what: str) -> None:
    if model.mesh is not None:
        raise InputError(
            f"{what} needs points with one strain each, as bars and fibres are, and this model has a mesh. Analyse it "
            "with the default formulation."
        )


def load_index(posed: PosedModel, combination: str | None) -> int:
    """The place among the sweep's loads of this combination, at the first load factor."""
    names = [loading.combination for loading in posed.loadings]
    if combination is None and posed.model.combinations:
        raise InputError(f"the model has combinations. Name one: {', '.join(posed.model.combinations)}.")
    if combination not in names:
        raise InputError(f"unknown combination {combination!r}. {suggest(combination, posed.model.combinations)}")
    return names.index(combination)


def _load(model: Model, structure: Structure, quantities: Quantities, loading: Loading) -> Load:
    if model.proportional:
        return Load(loading.load_factor, quantities.constant + loading.load_factor * quantities.per_load)
    fixed = structure.under(model.loading(0.0, loading.combination)).f
    return Load(1.0, quantities.under(loading).constant, structure.under(loading), fixed)


def _described(model: Model, structure: Structure, calibration: Calibration) -> Calibration:
    """With files named from the model's folder, and with what a guarantee for the structure takes a fibre beam for."""
    calibration = with_relative_inputs(calibration, model.source)
    guarantee = calibration.guarantee
    has_fibres = bool(structure.members_with(Role.FIBRE))
    if guarantee["scope"] == "structure" and guarantee["reliability"] is not None and has_fibres:
        return replace(calibration, guarantee=guarantee | {"statement": f"{guarantee['statement']} {ONE_DRAW}"})
    return calibration


def _refuse_size(points: int) -> None:
    if points > MOST_POINTS:
        raise InputError(
            f"the structure has {points:,} material points or more, and the limit is {MOST_POINTS:,} (a bar is one "
            "point, a beam given by its inertia three or six, and a fibre beam one for each fibre at each station). "
            "Use fewer members, stations or layers, or analyse one part at a time."
        )
