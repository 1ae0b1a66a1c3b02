"""From a model with a mesh to the matrices and the sets that ddbound.bounds works on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ddbound.analysis.continuum.materials import tensile_band
from ddbound.analysis.inputs import with_relative_inputs
from ddbound.analysis.options import Options
from ddbound.analysis.problem import refuse_mesh
from ddbound.bounds.continuum.laws import Layout
from ddbound.bounds.continuum.sets import VonMisesSets
from ddbound.bounds.continuum.tensile import TensileBand
from ddbound.bounds.mechanics.stiffness import PlainMatrices
from ddbound.bounds.problem import Problem
from ddbound.checks import located
from ddbound.extremes.body_sweep import BodySweep
from ddbound.extremes.sweep import Load
from ddbound.material import Calibration, calibrate_materials
from ddbound.material.statistics.nouns import BODY
from ddbound.material.words import listed
from ddbound.records.rounding import DOWN, UP, grouped, significant
from ddbound.structure import Loading, Model
from ddbound.structure.continuum.body import Body, assemble_body
from ddbound.structure.continuum.quantities import BodyQuantities, resolve_on_body

THEORY = (
    "The bounds are those of the mesh, by von Mises deformation theory: isotropic, alike in tension and compression, "
    "and for loads that rise together."
)
ONE_PIECE = "Each lot of the body counts as one piece, whose points are all in the band if one is."


@dataclass(frozen=True, eq=False)
class PosedBody:
    """`loadings` go with the loads of `sweep`."""

    model: Model
    calibration: Calibration
    quantities: BodyQuantities
    sweep: BodySweep
    body: Body
    loadings: Sequence[Loading]

    @property
    def limited(self) -> Mapping[str, Sequence[str]]:
        return self.quantities.limited


def pose_body(model: Model, options: Options) -> PosedBody:
    if options.asks_for_milp:
        with located(model.source):
            refuse_mesh(model, "A MILP formulation")
    body = assemble_body(model)
    quantities, mesh, lots = resolve_on_body(model, body), body.mesh, body.mesh.lot_counts
    with located(model.source):
        used = {name: model.materials[name] for name in mesh.material_names}
        calibration = calibrate_materials(used, model.guarantee, model.units, lots, lots, nouns=BODY)
        bands = [tensile_band(name, calibration.bands[name], model.poisson(name)) for name in used]
    sets = VonMisesSets(Layout(body.width, body.point_materials, body.first_points), bands)
    loadings = model.loadings()
    structures = [
        PlainMatrices(body.L, body.N, body.volumes, body.on_unknowns(body.forces(loading)), body.initial_strain)
        for loading in loadings
    ]
    sweep = BodySweep(
        Problem.of_sets(structures[0], sets, sets.reference),
        quantities.on_displacements,
        quantities.on_stresses,
        [Load(1.0, quantities.under(loading).constant, own) for loading, own in zip(loadings, structures, strict=True)],
        options.method(()),
        *options.limits,
        on_lengths=quantities.on_lengths,
    )
    calibration = _described(model, calibration, mesh.inputs, _moduli(dict(zip(used, bands, strict=True)), model))
    return PosedBody(model, calibration, quantities, sweep, body, loadings)


def _described(model: Model, calibration: Calibration, files: Mapping[str, str], moduli: str) -> Calibration:
    calibration = with_relative_inputs(replace(calibration, inputs={**files, **calibration.inputs}), model.source)
    guarantee = calibration.guarantee
    one_piece = [ONE_PIECE] if guarantee["scope"] == "structure" and guarantee["reliability"] is not None else []
    added, claim = [*one_piece, THEORY, moduli], calibration.response
    return replace(
        calibration,
        guarantee=guarantee | {"statement": " ".join([guarantee["statement"], *added])},
        response=claim and replace(claim, remarks=[*claim.remarks, *added]),  # which is worded anew after each load
    )


def _moduli(bands: Mapping[str, TensileBand], model: Model) -> str:
    """Rounded inwards, so that every modulus between the two figures is allowed for."""
    ranges = []
    for name, band in bands.items():
        least, most = significant(band.moduli[0], 4, UP), significant(band.moduli[1], 4, DOWN)
        span = f"from {least} to {most}" if float(least) < float(most) else f"of {significant(band.modulus, 4)}"
        ranges.append(f"{grouped(span)} {model.units.stress}" + f" in {name}" * (len(bands) > 1))
    return f"They allow for a modulus {listed(ranges)}."
