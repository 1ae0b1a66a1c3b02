"""From a model to its displaced structure under each load, and to its quantities on that structure."""

from __future__ import annotations

import copy
from dataclasses import dataclass
from functools import cached_property

from scipy import sparse

from ddbound.arrays import Floats
from ddbound.bounds.second_order.kinematics import Displaced, DisplacedState, Kinematics
from ddbound.bounds.second_order.response import Responses
from ddbound.errors import InputError
from ddbound.structure import Loading, Model, Quantities, Role, Structure
from ddbound.structure.assembly import assemble_elements
from ddbound.structure.elements.kinds import Elements
from ddbound.structure.slopes import Slopes, slopes_of


@dataclass(frozen=True, eq=False)
class DisplacedModel:
    """`model` is in second order, and `structure` holds its matrices. `elements` are its own, if they are at hand."""

    model: Model
    structure: Structure
    elements: Elements | None = None

    @staticmethod
    def of_first_order(model: Model, structure: Structure, elements: Elements | None) -> DisplacedModel:
        """The model is not checked again, which takes long for a large one. Bowing cannot make it a mechanism."""
        other = copy.copy(model)
        object.__setattr__(other, "second_order", True)
        if not structure.members_with(Role.AXIAL):
            return DisplacedModel(other, structure, elements)
        elements = Elements(other)
        return DisplacedModel(other, assemble_elements(other, elements, may_be_mechanism=False), elements)

    @cached_property
    def slopes(self) -> Slopes:
        return slopes_of(self.model, self.structure, self.elements)

    @cached_property
    def kinematics(self) -> Kinematics:
        s, slopes = self.structure, self.slopes
        return Kinematics(s.L, s.volumes, slopes.G, slopes.sites, slopes.weights, slopes.point_sites, slopes.members)

    def under(self, loading: Loading) -> Displaced:
        loaded, initial = self.structure.under(loading), self.slopes.G_fixed @ self.structure.prescribed
        return Displaced(self.kinematics, loaded, loaded.f, initial, self.slopes.span_forces(loading))

    def responses(self, quantities: Quantities) -> Responses:
        on_squares = sparse.csr_array(quantities.on_stretches @ self.kinematics.H)
        on_turns = sparse.csr_array(quantities.on_supports @ self.slopes.G_fixed.T)
        return Responses(quantities.on_displacements, quantities.on_stresses, on_squares, on_turns)

    def values(self, quantities: Quantities, loading: Loading, state: DisplacedState) -> Floats:
        return self.responses(quantities).at(state) + quantities.under(loading).constant


def refuse_second_order(model: Model, what: str) -> None:
    if model.second_order:
        raise InputError(
            f"{what} is for first order only, and the model has second_order = true. Remove that, or bound the "
            "model with `ddbound run` or `analyze` and the default formulation."
        )
