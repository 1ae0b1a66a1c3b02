"""The fields of a body's states, as pictures and files show them."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.problem import State
from ddbound.material import Band
from ddbound.records.record import Bound, ResultRecord
from ddbound.structure.continuum.body import Body
from ddbound.structure.continuum.fields import point_fields

SIDES = ("lower", "reference", "upper")
IN_BAND = "band_position"
RANGES = {"von_mises": (0.0, np.inf), "equivalent_strain": (0.0, np.inf), IN_BAND: (0.0, 1.0)}


def states_of(bound: Bound) -> dict[str, State]:
    """Those of SIDES that the bound has."""
    states = zip(SIDES, (bound.states[0], bound.reference_state, bound.states[1]), strict=True)
    return {side: state for side, state in states if state is not None}


def fields_of(result: ResultRecord, state: State) -> dict[str, Floats]:
    """At the material points. IN_BAND runs from 0 on the weak edge of a point's band to 1 on the strong edge."""
    body = result.body
    fields = point_fields(body, state.strains, state.stresses)
    strains, position = tensile_strains(result, state), np.full(len(body.places), 0.5)
    for kind, band in enumerate(_bands(result).values()):
        lower, upper = np.maximum(band.lower(strains), 0), band.upper(strains)
        own = (body.point_materials == kind) & (upper > lower)
        position[own] = (fields["von_mises"] - lower)[own] / (upper - lower)[own]
    return fields | {IN_BAND: within_range(IN_BAND, position)}


def tensile_strains(result: ResultRecord, state: State) -> Floats:
    """Where a tensile test has the von Mises stress t of each point: at r + κ t.

    The point's own κ is its dilatation over 9 times its mean stress. Where it has neither, that of the law stands in.
    """
    body, model = result.body, result.model
    assert model is not None
    strains, stresses = (rows.reshape(-1, body.width) for rows in (state.strains, state.stresses))
    usual = [(1 - 2 * model.poisson(name)) / (3 * band.slopes.max()) for name, band in _bands(result).items()]
    compliances = np.array(usual)[body.point_materials]
    np.divide(strains[:, 0], 9 * stresses[:, 0], out=compliances, where=stresses[:, 0] != 0)
    return np.linalg.norm(strains[:, 1:], axis=1) + compliances * np.linalg.norm(stresses[:, 1:], axis=1)


def at_nodes_by_material(body: Body, name: str, values: Floats) -> Floats:
    """By material and node, so that a jump between two materials stays one. A node outside a material has NaN."""
    owned = (body.point_materials[:, None] == np.arange(len(body.mesh.material_names))).astype(float)
    sums, shares = body.to_nodes @ (owned * values[:, None]), body.to_nodes @ owned
    return within_range(name, np.divide(sums, shares, out=np.full(sums.shape, np.nan), where=shares > 0).T)


def within_range(name: str, values: Floats) -> Floats:
    """Extrapolation to the nodes can overshoot, as to a negative von Mises stress."""
    return np.clip(values, *RANGES[name]) if name in RANGES else values


def _bands(result: ResultRecord) -> Mapping[str, Band]:
    return {name: result.bands[name] for name in result.body.mesh.material_names}
