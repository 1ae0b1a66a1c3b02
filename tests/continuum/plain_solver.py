"""Deformation theory in plain tensors, with a curve and a modulus for each point. It shares no law with ddbound.

Tensors are in Mandel's form, in which shear components are multiplied by √2.
"""

from typing import NamedTuple

import numpy as np

from ddbound.structure.continuum.tensors import rows_to_strain, rows_to_stress


class Points(NamedTuple):
    """A tensile curve goes straight from knot to knot. All have a row for each point."""

    strains: np.ndarray
    stresses: np.ndarray
    moduli: np.ndarray
    poisson: np.ndarray

    @property
    def bulk(self):
        return self.moduli / (3 * (1 - 2 * self.poisson))


class Response(NamedTuple):
    stress: np.ndarray
    tangent: np.ndarray
    von_mises: np.ndarray
    tensile_strain: np.ndarray


def respond(points, strain):
    width, each = strain.shape[1], np.arange(len(strain))
    unit = (np.arange(width) < 3).astype(float)
    dilatation = strain @ unit
    deviator = strain - np.outer(dilatation, unit) / 3
    size = np.maximum(np.linalg.norm(deviator, axis=1), 1e-150)
    equivalent, normal = (2 / 3) ** 0.5 * size, deviator / size[:, None]
    knots = np.maximum.accumulate(points.strains - points.stresses / (9 * points.bulk[:, None]), axis=1)
    k = np.clip((knots <= equivalent[:, None]).sum(axis=1) - 1, 0, knots.shape[1] - 2)
    slope = (points.stresses[each, k + 1] - points.stresses[each, k]) / (knots[each, k + 1] - knots[each, k])
    von_mises = points.stresses[each, k] + slope * (equivalent - knots[each, k])
    secant = von_mises / equivalent
    stress = np.outer(points.bulk * dilatation, unit) + 2 / 3 * secant[:, None] * deviator
    radial, volume = normal[:, :, None] * normal[:, None], np.outer(unit, unit)
    rising = np.maximum(slope, 1e-6 * secant)[:, None, None]
    tangent = points.bulk[:, None, None] * volume + 2 / 3 * rising * radial
    tangent += 2 / 3 * secant[:, None, None] * (np.eye(width) - volume / 3 - radial)
    return Response(stress, tangent, von_mises, equivalent + von_mises / (9 * points.bulk))


class PlainBody:
    def __init__(self, body, loading):
        mandel = np.where(np.arange(body.width) < 3, 1, 2**0.5)[:, None]
        self.to_tensor = mandel * rows_to_strain(body.width)
        self.to_rows = np.linalg.inv(mandel * rows_to_stress(body.width))
        self.B = self.to_tensor @ body.L.toarray().reshape(len(body.places), body.width, -1)
        self.initial = body.initial_strain.reshape(-1, body.width) @ self.to_tensor.T
        self.volumes, self.forces = body.point_volumes, body.on_unknowns(body.forces(loading))

    def strain(self, u):
        return self.B @ u + self.initial

    def gathered(self, stress):
        return stress.ravel() @ self.B.reshape(stress.size, -1)

    def stiffness(self, tangent):
        weighted = (self.volumes[:, None, None] * tangent) @ self.B
        return self.B.reshape(-1, self.B.shape[2]).T @ weighted.reshape(-1, self.B.shape[2])

    def unbalanced(self, response):
        return self.forces - self.gathered(self.volumes[:, None] * response.stress)

    def solve(self, points, u=None):
        """The displacements and the response in equilibrium, or None."""
        u = np.zeros(len(self.forces)) if u is None else u
        response = respond(points, self.strain(u))
        for _ in range(40):
            unbalanced = self.unbalanced(response)
            terms = np.einsum("p,pi,pij->j", self.volumes, abs(response.stress), abs(self.B))
            if abs(unbalanced).max() <= 1e-11 * terms.max():
                return u, response
            try:
                direction = np.linalg.solve(self.stiffness(response.tangent), unbalanced)
            except np.linalg.LinAlgError:
                return None
            for step in 0.5 ** np.arange(30):
                response = respond(points, self.strain(u + step * direction))
                if self.unbalanced(response) @ direction > -0.3 * (unbalanced @ direction):
                    break
            u = u + step * direction
            if not response.tensile_strain.max() < 100:
                return None
        return None

    def sensitivity(self, response, linear):
        """The derivative of a linear quantity with respect to a stress that is added to each point's law."""
        on_stress = linear.on_stresses.reshape(response.stress.shape) @ self.to_rows
        load = linear.on_displacements + self.gathered(np.einsum("pij,pj->pi", response.tangent, on_stress))
        adjoint = np.linalg.solve(self.stiffness(response.tangent), load)
        return on_stress - self.volumes[:, None] * (self.B @ adjoint)
