"""Breaks each guard on which a bound or a status rests: `python -m tests.bounds.mutations [WORD ...]`.

Each mutation is made in a temporary copy of the tree, where one test must then fail. With words, only the mutations
whose file or name has one of them are made. The exit code is 1 if a mutation survives or no longer applies.
"""

import importlib
import multiprocessing
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numba
import pytest

ROOT = Path(__file__).parents[2]
COPIED = ("ddbound", "seglsq", "tests")
MOST_SECONDS = 900
PASSED, FAILED = pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED

# Under the name of each file, a guard has four lines: its name, its code, the broken code, and the test that fails.
TABLE = """
== bounds/problem.py
a state must be in equilibrium
    relative(s.N @ stress - load,
    relative(0 * load,
    test_guards.py::test_a_state_that_breaks_one_condition_is_not_taken
a state must be compatible
    relative(s.L @ u + s.initial_strain - strain,
    relative(0 * strain,
    test_guards.py::test_a_state_that_breaks_one_condition_is_not_taken
a state must keep to the domain
    np.concatenate([outside, beyond])
    np.concatenate([outside, 0 * beyond])
    test_guards.py::test_a_state_that_breaks_one_condition_is_not_taken
== bounds/continuum/term_kernels.py
a point's term takes both ends of the range of moduli
    range(2 * materials[p], 2 * materials[p] + 2)
    range(2 * materials[p], 2 * materials[p] + 1)
    test_von_mises_points.py::test_the_greatest_term_is_that_of_a_search_over_the_whole_set
a term may peak between two knots
    above = value + _peak(chord + _rise(form, r, t, dr, dt), bend, end - start)
    above = value
    test_von_mises_points.py::test_the_greatest_term_is_that_of_a_search_over_the_whole_set
the term of a deviator allows for the errors of the multipliers
    weights[0, p] + np.sqrt(b_errors)
    weights[0, p]
    test_von_mises_points.py::test_the_greatest_term_allows_for_errors_in_the_multipliers
the term of a dilatation allows for the errors of the multipliers
    (rise + a_error[p, 0] + bulk * b_error[p, 0])
    (rise + a_error[p, 0])
    test_von_mises_points.py::test_the_greatest_term_allows_for_errors_in_the_multipliers
a term that rises along a flat end is infinite
    if length < np.inf else np.inf
    if length < np.inf else 0.0
    test_von_mises_points.py::test_a_flat_end_has_a_finite_term_only_for_a_safe_stress
== bounds/continuum/terms.py
the last part of an edge goes on for ever
    edge.right * (x[-1] - x[-2]), np.inf
    edge.right * (x[-1] - x[-2]), 1.0
    test_von_mises_points.py::test_a_flat_end_has_a_finite_term_only_for_a_safe_stress
a point's set has the stresses that a modulus inside its range has at no strain
    [: int(stress > 0)]
    [:0]
    test_von_mises_points.py::test_a_modulus_inside_its_range_can_be_best_where_an_edge_is_steep
== bounds/continuum/relaxation.py
the bound of a body is taken on the true edges, not on the optimiser's
    certify(self.centre, self._terms, self.objective, one)
    certify(self.centre, self._smoothed(0.0).terms, self.objective, one)
    ../analysis/test_bodies.py::test_a_flat_law_is_bounded_up_to_the_weakest_collapse_load
== bounds/continuum/sets.py
the deviators of a state are parallel
    layout.lengths(stress - along * layout.rows(t, t))
    0 * t
    test_von_mises_points.py::test_membership
the modulus of a state is within its range
    return np.clip(ratios, stiff, soft)
    return ratios
    test_von_mises_points.py::test_membership
a point is not below its tensile band
    np.maximum(lowest - t[own], t[own] - np.maximum(highest, 0))
    t[own] - np.maximum(highest, 0)
    test_von_mises_points.py::test_membership
a point is not beyond the end of its tensile band
    in_tests[:, own].min(axis=0) - band.end
    -band.end
    test_von_mises_points.py::test_membership
== bounds/continuum/reach.py
a point is cleared only if the others cannot cancel its work
    losses > whole.bound
    losses > 0
    ../analysis/test_bodies.py::test_the_proof_of_the_range_clears_no_strain_that_a_state_reaches
== analysis/continuum/materials.py
the band of a body holds the image of compression
    highest(region.upper, upper)
    region.upper
    ../analysis/test_bodies.py::test_a_compression_side_that_differs_a_little_widens_the_band
a material that is unlike in compression is refused
    UNLIKE = 0.1
    UNLIKE = 1e9
    ../analysis/test_bodies.py::test_a_material_that_does_not_fit_the_theory_is_refused
== analysis/continuum/checks.py
a body that may collapse does not hold
    return COLLAPSE
    return ""
    ../analysis/test_bodies.py::test_a_body_that_may_fail_does_not_hold
a body that may leave its tests does not hold
    > end.limit:
    > np.inf:
    ../analysis/test_bodies.py::test_a_body_that_may_fail_does_not_hold
a body that may move far does not hold
    if found.gradient > MODERATE:
    if False:
    ../analysis/test_bodies.py::test_a_body_that_may_fail_does_not_hold
a mesh that locks does not hold
    LOCKS if found.locks else ""
    ""
    ../analysis/test_bodies.py::test_a_body_that_may_fail_does_not_hold
a specimen that ends before a body's strains counts against it
    if end < strain]
    if False]
    ../analysis/test_bodies.py::test_a_specimen_that_ends_too_soon_lowers_the_reliability
== analysis/continuum/collector.py
a verdict on a body allows for the error of its mesh
    MeshError(math.inf if error is None else error)
    MeshError()
    ../analysis/test_bodies.py::test_a_verdict_allows_for_the_error_of_the_mesh
== bounds/presolve/enclosure.py
a strip is no steeper than its band
    where=length > 0), steepest)
    where=length > 0), np.inf)
    test_enclosure.py::test_the_box_holds_a_state_in_which_a_point_has_no_strain
== bounds/tolerances.py
a gap is closed only within the tolerance
    OPTIMAL = 2e-7
    OPTIMAL = 2e-4
    test_guards.py::test_a_bound_is_held_against_the_best_state
== bounds/geometry/regions.py
a state must not be below its band
    np.maximum(low - stress, stress - high)
    (stress - high)
    test_guards.py::test_a_state_that_breaks_one_condition_is_not_taken
a state must not be above its band
    np.maximum(low - stress, stress - high)
    (low - stress)
    test_guards.py::test_a_state_that_breaks_one_condition_is_not_taken
the envelope never falls
    np.maximum.accumulate(line(x))
    line(x)
    test_enclosure.py::test_the_cover_never_falls_and_holds_the_band
a ray that falls for ever has no envelope
    if (line.left < 0 and np.isinf(low)) or (line.right < 0 and np.isinf(high)):
    if False:
    test_enclosure.py::test_the_cover_never_falls_and_holds_the_band
== bounds/geometry/polyline_kernels.py
a strip has one slope on both edges
    max(abs(lower[e, part] - slope), abs(upper[e, part] - slope))
    abs(lower[e, part] - slope)
    test_geometry_kernels.py::test_common_slopes_against_a_fine_grid
a falling part reaches a level only before its crossing
    elif slope < 0:
    elif False:
    test_geometry_kernels.py::test_first_reaching_against_a_fine_grid
== bounds/presolve/work_kernels.py
a plateau below the state does negative work
    elif start <= end and gap < 0:
    elif False:
    test_geometry_kernels.py::test_an_endless_plateau_below_the_state_can_do_any_negative_work
== bounds/mechanics/ldl.py
repeated entries of L are summed
    L.sum_duplicates()
    pass
    test_factorisation.py::test_one_weight_for_each_row
== bounds/mechanics/ldl_kernels.py
a pivot must be finite
    if not 0 < abs(pivot) < np.inf:
    if not 0 < abs(pivot):
    test_factorisation.py::test_a_pivot_that_is_of_no_use_is_refused
== bounds/mechanics/memo.py
a dead matrix is forgotten
    weakref.finalize(matrix, results.pop, key, None)
    pass
    test_factorisation.py::test_a_new_matrix_does_not_inherit_what_was_remembered_of_a_dead_one
== bounds/mechanics/stiffness.py
solves are refined
    return refinements, max(
    return 0, max(
    test_factorisation.py::test_refinement_recovers_the_strains_of_stiff_members
factors are kept only for the same moduli
    if volumes is structure.volumes and self.has(known):
    if volumes is structure.volumes:
    test_reuse.py::test_a_stiffness_is_reused_only_for_the_same_matrix
factors are kept only for the same volumes
    if volumes is structure.volumes and self.has(known):
    if self.has(known):
    test_reuse.py::test_a_stiffness_is_reused_only_for_the_same_matrix
useless solves are refused
    if not error < USELESS_ERROR:
    if False:
    test_guards.py::test_a_solve_that_never_settles_is_refused
== bounds/presolve/enclosure.py
a strip holds its band
    abs(most - least) / 2 + rounding)
    abs(most - least) / 2.01 + rounding)
    test_guards.py::test_a_strip_holds_its_band
a bent band without a box fits in no strip
    np.where(endless & ~_is_linear(regions, box), np.inf,
    np.where(False, np.inf,
    test_statuses.py::test_the_far_side_of_a_peak_is_found
a slab allows for all other points
    np.abs(block, out=block) @ strips.radius
    np.abs(block @ strips.radius)
    test_enclosure.py::test_both_boxes_hold_the_most_strained_states
a grown box must map into itself
    if inside and len(rows) == len(seed):
    if len(rows) == len(seed):
    test_enclosure.py::test_both_boxes_hold_the_most_strained_states
== bounds/presolve/work_box.py
the work of all points may be cancelled
    (ADMISSIBLE * abs(strain * stress) - least) / volumes
    (ADMISSIBLE * abs(strain * stress) - 0 * least) / volumes
    test_enclosure.py::test_the_work_box_of_two_rods_side_by_side
a plateau that passes by the state bounds nothing
    error = ADMISSIBLE * abs(stress).max() + 10 * monotone.rounding
    error = 0
    test_enclosure.py::test_a_plateau_within_rounding_of_the_stress_gives_no_work_box
== bounds/presolve/condensation.py
a bound is moved out by its rounding error
    error = float(stiffness.error * terms + differences + resolution)
    error = 0.0
    test_guards.py::test_the_stretch_of_a_stiff_rod_behind_a_soft_one_is_not_lost_in_rounding
the enclosure bounds nothing without a box
    + gain.error if self.boxed else np.inf
    + gain.error
    test_statuses.py::test_the_far_side_of_a_peak_is_found
== bounds/relaxation/certificate.py
the virtual stresses are made to balance the objective
    b = proposed + correction
    b = proposed
    test_relaxation.py::test_any_multipliers_give_a_bound_and_narrow_the_box_to_all_better_states
the centre may not be compatible
    abs(s.L @ self.u + s.initial_strain - self.strain) +
    0 +
    test_relaxation.py::test_a_centre_that_misses_the_equations_is_allowed_for
the centre may not be in equilibrium
    2 * abs(self.carry(load_factor * s.f - s.N @ self.stress))
    0
    test_relaxation.py::test_a_centre_that_misses_the_equations_is_allowed_for
a bound that is no number is infinite
    np.inf if np.isnan(bound) else float(bound)
    float(bound)
    test_relaxation.py::test_multipliers_from_a_method_that_broke_down_prove_nothing_false
a point may use up all the slack
    self.terms - slack / centre
    self.terms - 0.5 * slack / centre
    test_relaxation.py::test_any_multipliers_give_a_bound_and_narrow_the_box_to_all_better_states
== bounds/geometry/edge_kernels.py
a box of one strain keeps its part
    if start < end or (start == end and low == high):
    if start < end:
    test_relaxation.py::test_a_box_of_one_strain_keeps_the_band_at_that_strain
the errors of the fields count
    b_error + a_error * abs(slope) + mu * stress_error
    b_error + mu * stress_error
    test_relaxation.py::test_the_kernels_against_a_fine_grid
an error counts on both sides of zero
    if start < 0 or end <= 0:
    if end <= 0:
    test_relaxation.py::test_the_kernels_against_a_fine_grid
a part is passed over only if it ends within the range
    if end > most:
    if most == -np.inf:
    test_geometry_kernels.py::test_the_strains_that_reach_a_level_on_either_edge
a part is passed over only if it starts within the range
    if start < least:
    if least == np.inf:
    test_geometry_kernels.py::test_the_strains_that_reach_a_level_on_either_edge
a falling part is not concave
    (bend < 0 and not level + end * (rise - bend * end) < 0) or
    False or
    test_relaxation.py::test_the_kernels_against_a_fine_grid
an infinite level narrows nothing
    if not abs(discriminant) < np.inf:
    if not np.isfinite(discriminant):
    test_relaxation.py::test_any_multipliers_give_a_bound_and_narrow_the_box_to_all_better_states
== bounds/search/objective_bound.py
multipliers are judged on the whole of a ray
    certify(centre, edges, objective, relaxed.multipliers)
    certify(centre, finite, objective, relaxed.multipliers)
    test_guards.py::test_the_relaxation_is_judged_on_the_whole_of_a_ray
the box is narrowed only to states better than the best
    centre.edges(certificate.narrowed(best.value))
    centre.edges(certificate.narrowed(certificate.bound))
    test_enclosure.py::test_virtual_work_and_the_search_against_a_milp_solver[1.0-member.3.stress]
== bounds/relaxation/tightening.py
tightening keeps every state, whatever its objective
    .narrowed(0.0)
    .narrowed(1e-4)
    test_relaxation.py::test_tightening_keeps_the_enumerated_range_of_every_strain
== bounds/search/box_search.py
both halves of a box are kept
    return [left, right]
    return [left]
    test_guards.py::test_splitting_the_box_closes_in_on_the_optimum_from_above
a box that is not split keeps its bound
    self._open.set_aside(bound)
    pass
    test_guards.py::test_splitting_the_box_closes_in_on_the_optimum_from_above
== bounds/search/local_search.py
only admissible states are taken
    if state is not None and state.admissible and (
    if state is not None and (
    test_guards.py::test_a_state_that_breaks_one_condition_is_not_taken
only admissible states are handed back
    return state if state.admissible else None
    return state
    test_guards.py::test_a_candidate_that_cannot_be_mended_is_refused
== bounds/search/frontier.py
nodes that are set aside still count
    return max(self._set_aside, self.next_bound)
    return self.next_bound
    test_guards.py::test_a_faulty_simplex_method_cannot_narrow_a_bound
== bounds/search/branch_and_bound.py
a node is empty only if its ray proves it
    if ray and -np.inf < value < 0 else
    if ray else
    test_guards.py::test_a_faulty_simplex_method_cannot_narrow_a_bound
a node's bound comes from the multipliers
    self._scale * value + self.objective.error
    self._scale * (g @ x) + self.objective.error
    test_guards.py::test_a_faulty_simplex_method_cannot_narrow_a_bound
both halves of a split are kept
    ((low, knot), (knot, high)) if
    ((low, knot),) if
    test_guards.py::test_a_faulty_simplex_method_cannot_narrow_a_bound
ranges are narrowed only to states better than the best
    cutoff = (self.best.value - self.objective.base)
    cutoff = (bound - self.objective.base)
    test_guards.py::test_a_faulty_simplex_method_cannot_narrow_a_bound
== extremes/extreme.py
a state beyond the bound voids it
    if not closed(best.value - state_error, bound, objective.size, objective.error):
    if False:
    test_guards.py::test_a_bound_is_held_against_the_best_state
a bound holds its own state
    bound = max(bound, best.value)
    pass
    test_guards.py::test_a_bound_is_held_against_the_best_state
finding no state does not prove that there is none
    "infeasible" if bound == -np.inf else "bounded"
    "infeasible"
    test_guards.py::test_a_bound_is_held_against_the_best_state
a wide allowance for rounding is not optimal
    if closed(bound, best.value, objective.half_width, state_error + data_error):
    if True:
    test_guards.py::test_a_gap_that_only_a_large_rounding_error_closes_is_not_optimal
== extremes/side.py
a ray voids a finite bound
    bound = np.inf if self.unbounded else self.bound
    bound = self.bound
    test_guards.py::test_a_finite_bound_and_a_ray_refute_each_other
a finite bound voids a ray
    if self.unbounded and self.bound == np.inf:
    if self.unbounded:
    test_guards.py::test_a_finite_bound_and_a_ray_refute_each_other
bounds that touch have not crossed
    sides[0].bound < -sides[1].bound
    sides[0].bound <= -sides[1].bound
    test_guards.py::test_only_crossed_bounds_without_a_state_mean_infeasible
a state overrules crossed bounds
    and all(side.best.state is None for side in sides):
    and True:
    test_guards.py::test_only_crossed_bounds_without_a_state_mean_infeasible
== extremes/maximiser.py
only an empty box proves that there is no state
    if best.state is None and self.case.enclosure.box.empty:
    if best.state is None:
    test_guards.py::test_a_matrix_that_cannot_be_solved_proves_nothing
== extremes/stages.py
a state overrules limit analysis
    collapse.exceeded and not task.has_state:
    collapse.exceeded:
    test_guards.py::test_a_state_overrules_limit_analysis
== extremes/mechanisms.py
every branch of a mechanism is searched
    kind="stable")].tolist():
    kind="stable")].tolist()[:1]:
    test_collapse.py::test_the_branches_of_a_mechanism_hold_every_state_that_cannot_move_back_along_it
== extremes/collapse.py
a proposed field of stresses is checked
    if balanced and ((limits[0] <= forces) & (forces <= limits[1])).all():
    if balanced:
    test_collapse.py::test_no_field_of_stresses_that_a_solver_proposes_proves_too_high_a_load
only the strongest collapse load proves anything
    return self.strongest < 1
    return (self.weakest or self.strongest) < 1
    test_collapse.py::test_the_loads_between_the_collapse_loads_are_not_excluded
an edge that rises for ever limits no stress
    np.where(endless, np.inf, edge(strains).max(axis=1))
    edge(strains).max(axis=1)
    test_collapse.py::test_a_band_that_hardens_in_tension_never_collapses_in_tension
the limits of stress are moved out by their rounding
    least - regions.rounding,
    least,
    test_collapse.py::test_a_band_whose_stress_is_zero_but_for_rounding_is_not_taken_for_a_tension
the load must do positive work on a mechanism
    and growing @ v > 0:
    and growing @ v != 0:
    test_collapse.py::test_no_mechanism_that_a_solver_proposes_proves_too_low_a_load
statics alone bound no displacement
    if objective.on_displacements.any() or not objective.on_stresses.any()
    if not objective.on_stresses.any()
    test_collapse.py::test_statics_alone_bound_no_displacement_and_no_stress_that_hardens
a static bound counts the work of the load
    work.sum() - load @ v +
    work.sum() +
    test_collapse.py::test_the_static_bounds_on_the_middle_bar
fixed loads do work too
    dissipated.sum() - fixed @ v +
    dissipated.sum() +
    test_collapse.py::test_a_fixed_load_takes_its_part_of_the_strength
a collapse load is moved out by the tolerance of a state
    + ADMISSIBLE * terms)
    - ROUNDING * terms)
    test_collapse.py::test_between_and_beyond_the_collapse_loads
a point runs away only along a flat end
    may_stretch = (lower.slopes[:, -1] <= 0) &
    may_stretch = True &
    test_collapse.py::test_a_state_runs_away_only_along_plateaus
the same in compression
    & (upper.slopes[:, 0] <= 0)
    & True
    test_collapse.py::test_a_state_runs_away_only_along_plateaus
a point runs away only from beyond its last knot
    (state.strains >= lower.x[:, -1]) &
    True &
    test_collapse.py::test_a_state_runs_away_only_along_plateaus
a proposed mechanism is checked
    if stays.all():
    if True:
    test_collapse.py::test_a_state_runs_away_only_along_plateaus
a mechanism must raise the objective
    bool(objective.on_displacements @ v > DISAGREEMENT * abs(gains).max())
    True
    test_collapse.py::test_a_state_runs_away_only_along_plateaus
== extremes/rays.py
a node is empty only if both back ends say so
    if len(refused_by) == len(BACK_ENDS) and not credible:
    if refused_by and not credible:
    test_solver_check.py::test_one_back_end_alone_never_proves_infeasibility
a back end that failed has not agreed
    and all(self._finds_no_point(program, attempt, budget) for attempt in silent):
    and True:
    test_solver_check.py::test_one_back_end_alone_never_proves_infeasibility
a point that was found overrules refusals
    and not credible:
    and True:
    test_solver_check.py::test_what_a_series_of_answers_proves_of_a_node
a solver's point must satisfy the rows
    and _is_sound(program, answer.x, answer.bound):
    and True:
    test_solver_check.py::test_what_a_series_of_answers_proves_of_a_node
the more cautious optimum counts
    return max(optima,
    return min(optima,
    test_solver_check.py::test_one_liar_does_not_mislead_the_search_along_rays
a node that reaches the cap proves nothing
    capped = program.scale * answer.bound > cap / 2
    capped = False
    test_guards.py::test_a_node_at_the_cap_keeps_its_bound_though_no_state_says_so
a node may lie wholly above the cap
    if self._solve(uncapped, budget).status == "infeasible" or self._raise_cap(box):
    if True:
    test_guards.py::test_a_state_far_out_on_a_falling_band_is_not_lost_above_the_cap
a ray must stay in the band
    & (least - slack <= stress) & (stress <= most + slack)
    & True
    test_guards.py::test_a_ray_that_a_solver_proposes_is_checked
a ray must stay on its piece
    (still | open_end) &
    True &
    test_guards.py::test_a_ray_that_a_solver_proposes_is_checked
== extremes/solver_check.py
a stopped solver proves nothing
    if answer.status == "stopped":
    if False:
    test_solver_check.py::test_what_a_series_of_answers_proves
a solver's state must give the value that it reports
    if not abs(value - reported) <= slack:
    if False:
    test_solver_check.py::test_what_a_series_of_answers_proves
a solver's bound must agree with its state
    if not reported - slack <= bound <= min(reported, known_bound) + slack:
    if False:
    test_solver_check.py::test_the_other_back_end_takes_over
a known state refutes a claim
    if claim < best.value:
    if False:
    test_solver_check.py::test_the_other_back_end_takes_over
a later state refutes an earlier claim
    for claim in claims if claim >= best.value
    for claim in claims
    test_solver_check.py::test_what_a_series_of_answers_proves
a second opinion is sought
    claims_wanted = 2 if second_opinion else 1
    claims_wanted = 1
    test_solver_check.py::test_what_a_series_of_answers_proves
infeasible takes both back ends
    if len(said_infeasible) == len(BACK_ENDS) and
    if said_infeasible and
    test_solver_check.py::test_what_a_series_of_answers_proves
== extremes/paper.py
an M that cuts off a known state is reported
    refuted = answer.refuted or answer.bound == -np.inf
    refuted = False
    test_statuses.py::test_a_small_m_is_caught
== formulations/paper.py
a sufficient M is sufficient
    return float(most)
    return float(most) / 2
    test_guards.py::test_the_m_that_is_called_sufficient_is_just_that
no M is sufficient without a box
    return np.inf
    return 1.0
    test_guards.py::test_the_m_that_is_called_sufficient_is_just_that
== formulations/tight.py
the pieces at the ends keep their rays
    if p == len(cuts) - 2 and box.high[i] == np.inf else
    if False else
    test_statuses.py::test_the_far_side_of_a_peak_is_found
== solvers/cbc.py
CBC at its node limit has not finished
    if may_be_cut_short or status in (Status.FEASIBLE, Status.NO_SOLUTION_FOUND):
    if False:
    ../solvers/test_stopped.py::test_a_run_that_ends_at_its_node_limit_claims_no_bound[cbc]
== solvers/highs.py
HiGHS at its node limit has not finished
    if result.status == LIMIT or out_of_nodes or time.monotonic() - started >= seconds:
    if False:
    ../solvers/test_stopped.py::test_a_run_that_ends_at_its_node_limit_claims_no_bound[highs]
a model that HiGHS rejects is not infeasible
    and "infeasible" in result.message.lower():
    and True:
    ../solvers/test_stopped.py::test_a_model_that_highs_rejects_is_not_called_infeasible
== material/sets/growth.py
only specimens inside steer the growth
    side.curves.take(inside[side.curves.owners])
    side.curves
    ../material/test_envelope.py::test_a_specimen_that_is_still_outside_does_not_steer_the_growth
the growth holds as many specimens as it says
    >= len(fitting) + held:
    >= len(fitting) + held - 1:
    ../material/test_envelope.py::test_the_grown_sets_are_nested_and_hold_as_many_specimens_as_they_say
the set only grows
    np.minimum(self.lower, lower)[first:]
    lower[first:]
    ../material/test_envelope.py::test_the_grown_sets_are_nested_and_hold_as_many_specimens_as_they_say
== material/sets/brackets.py
a curve is held between the points of the grid
    np.maximum.at(high[row], ends, strays)
    pass
    ../material/test_envelope.py::test_brackets_hold_a_curve_at_its_rows_and_between_them
== material/sets/outer_edges.py
knots are removed only outwards
    y[merged + 1] += slopes[merged] * runs[merged]
    pass
    ../material/test_envelope.py::test_few_knots_hold_the_whole_set_and_the_law
== material/statistics/trials.py
a bound pays twice for each specimen that it may miss
    self.count - 2 * self.missed - 1
    self.count - self.missed - 1
    ../material/test_response.py::test_the_figures_hold_for_the_worst_choice_of_specimens_to_leave_out
== material/statistics/stock.py
each lot takes specimens of its own
    stocks[name].count // lots
    stocks[name].count
    ../material/test_response.py::test_lots_share_out_the_specimens
materials that share tests share them out
    if pool[0] & tests]
    if False]
    ../material/test_response.py::test_the_scarcest_material_counts_and_materials_that_share_tests_share_them_out
a lot takes a specimen of each side
    if self.mirror else
    if True else
    ../material/test_response.py::test_without_a_mirror_a_lot_takes_a_specimen_of_each_side
a specimen that is left out is paid for
    short + sum(stock.missed for stock in stocks.values())
    short
    ../material/test_response.py::test_an_excluded_specimen_leaves_the_band_and_is_paid_for
== material/statistics/response.py
one end pays for the chance in the number that break
    both if short else max(one, both)
    max(one, both)
    ../material/test_response.py::test_specimens_that_break_below_the_strains_of_a_load_count_against_that_load
the figures are those of the worst load
    self.entry(most)
    self.entry(least)
    ../material/test_response.py::test_specimens_that_break_below_the_strains_of_a_load_count_against_that_load
== material/sets/own_range.py
the range holds every specimen
    self.high.max(axis=0,
    self.low.max(axis=0,
    ../material/test_response.py::test_the_band_holds_every_specimen_whatever_its_shape
== material/samples/properties.py
a curve that softens ends at its peak
    peak_strains(used, cut, None)
    peak_strains(used, True, None)
    ../material/test_response.py::test_a_specimen_whose_softening_is_kept_counts_from_its_peak
== material/calibration.py
a lot of points is not one draw
    name in lots and _has_curves(sources[name])
    name in lots
    ../material/test_response.py::test_lots_count_the_draws_of_the_structure_but_not_for_points
== analysis/checks/short_specimens.py
only a proof clears a specimen
    if proved:
    if True:
    ../material/test_response.py::test_a_specimen_is_cleared_only_if_no_state_passes_its_end
an untested side clears no specimen
    if _is_untested(band, side) else np.inf
    if False else np.inf
    ../material/test_response.py::test_nothing_is_claimed_for_strains_that_no_specimen_reached
== analysis/two_extremes.py
a state of either extreme overrules infeasible
    and lowest.state is None and highest.state is None:
    and True:
    test_guards.py::test_a_status_needs_both_extremes
optimal takes both extremes
    if statuses == {"optimal"} else
    if "optimal" in statuses else
    test_guards.py::test_a_status_needs_both_extremes
== analysis/known_strains.py
strains below the tested range are flagged
    (strains < box.low) |
    False |
    test_guards.py::test_strains_on_either_side_of_the_tested_range_are_flagged
strains above the tested range are flagged
    | (strains > box.high)
    | False
    test_guards.py::test_strains_on_either_side_of_the_tested_range_are_flagged
== analysis/collector.py
an end slope that is levelled is reported
    if levelled > ROUNDING * region.modulus:
    if False:
    test_statuses.py::test_an_end_slope_that_no_solver_can_see_is_levelled_and_reported
== analysis/regions.py
an end slope that no solver can see is levelled
    s if abs(s) > LEVEL * modulus else 0.0
    s
    test_statuses.py::test_an_end_slope_that_no_solver_can_see_is_levelled_and_reported
== analysis/search_warnings.py
an open gap is reported
    if extreme.status == "bounded":
    if False:
    test_limits.py::test_a_search_that_stalls_says_so_and_one_that_is_stopped_says_that
== bounds/second_order/tangent_problem.py
a cone spans the range of the axial force
    return axial + ranges.axial.low[members], axial + ranges.axial.high[members]
    return axial, axial
    ../analysis/test_second_order.py::test_each_state_is_one_of_the_tangent_problem_and_keeps_its_reserve
a site may stretch
    ranges.slopes.high, stretches])
    ranges.slopes.high, 0 * stretches])
    ../analysis/test_second_order.py::test_each_state_is_one_of_the_tangent_problem_and_keeps_its_reserve
the reserve is positive definite
    return Factors(s.L, s.volumes * moduli).positive_definite
    return True
    ../analysis/test_second_order.py::test_each_state_is_one_of_the_tangent_problem_and_keeps_its_reserve
a strain includes its stretch
    on_points @ reference.stresses + left_out
    on_points @ reference.stresses
    ../analysis/test_second_order.py::test_each_state_is_one_of_the_tangent_problem_and_keeps_its_reserve
== bounds/second_order/ranges.py
the ranges lie inside their trial
    if (image < trial).all():
    if True:
    ../analysis/test_second_order.py::test_there_is_no_bound_if_a_column_in_the_band_buckles
== bounds/second_order/path.py
a state on the path is stable
    return state if all(is_stable(k, *trial) for trial in trials) else None
    return state
    ../analysis/test_second_order.py::test_there_is_no_bound_if_a_column_in_the_band_buckles
an estimate of the critical ratio is confirmed
    if is_stable(kinematics, moduli, slopes, trial * forces) else
    if True else
    test_critical_ratio.py::test_a_poor_estimate_costs_only_time
== analysis/checks/checker.py
a verdict needs known strains
    or self._range.objection(states, prover, budget)
    or ""
    ../analysis/test_verdict_checks.py::test_a_law_ends_with_its_points
a verdict needs elastic modes
    or self._yielding.objection(states)
    or ""
    ../analysis/test_verdict_checks.py::test_a_beam_given_by_its_inertia_must_stay_elastic
a verdict needs its struts
    or self._struts.objection(states, prover, budget)
    or ""
    ../analysis/test_verdict_checks.py::test_a_strut_must_stay_below_its_euler_load
== analysis/checks/stability.py
the weakest structure must not collapse
    and states.weakest_in_first_order is None:
    and False:
    ../analysis/test_verdict_checks.py::test_the_weakest_structure_must_carry_the_load
the weakest structure must be stable
    (states.weakest, ", with
    (states.reference, ", with
    ../analysis/test_verdict_checks.py::test_a_column_must_stand_on_the_weak_edge
== analysis/checks/struts.py
a strut is checked in all states
    for bar in self._unsettled(prover, len(self._unsettled(prover, 0, budget)), budget):
    for bar in ():
    ../analysis/test_verdict_checks.py::test_a_strut_takes_the_greatest_force_that_the_others_leave_it
== analysis/checks/displaced_shift.py
second order shifts the bounds
    max(0.0, *(sign * self._shifts[:, row]))
    0.0
    ../analysis/test_verdict_checks.py::test_the_displaced_geometry_must_keep_the_limit_too
second order widens the bounds
    + self._wider(row, bound))
    )
    ../analysis/test_verdict_checks.py::test_scatter_alone_can_bend_a_straight_column
== analysis/checks/peaks.py
a peak can lie between two places
    _summits(_chords(ends) + rises)
    _summits(_chords(ends))
    ../analysis/test_verdict_checks.py::test_a_peak_between_the_places_counts
== analysis/mesh/errors.py
a verdict allows for a finer mesh widening the bounds
    abs(self.shift) + max(self.widening, 0.0)
    abs(self.shift)
    ../analysis/test_mesh.py::test_a_limit_that_only_the_coarse_mesh_keeps_is_open
== analysis/mesh/choice.py
elastic members are refined for their bounds
    chosen = start.remeshed(meshes)
    chosen = start
    ../analysis/test_mesh.py::test_the_default_bounds_are_those_of_the_continuum
== analysis/verdicts.py
a load without limits counts
    if objection := checker.findings[load].objection:
    if objection := "":
    ../analysis/test_verdict_checks.py::test_another_combination_can_leave_a_set_or_break_the_structure
"""


class Mutation(NamedTuple):
    file: str
    name: str
    code: str
    broken: str
    test: str


def mutations():
    for section in TABLE.split("\n== ")[1:]:
        file, *lines = map(str.strip, section.strip().splitlines())
        for first in range(0, len(lines), 4):
            yield Mutation(file, *lines[first : first + 4])


def copy_tree(source, target):
    """With the times of the files, so that Numba compiles only the one that is changed."""
    for folder in COPIED:
        shutil.copytree(source / folder, target / folder)
    shutil.copy(source / "pyproject.toml", target)


def run_tests(tree, tests, quiet):
    """The exit code of pytest, run in a fork of this process, which has imported the libraries but not ddbound."""

    def run():
        os.chdir(tree)
        sys.path[:] = [str(tree), *(path for path in sys.path if Path(path).resolve() != ROOT.resolve())]
        for name in [name for name in sys.modules if name.partition(".")[0] in COPIED]:
            del sys.modules[name]
        if quiet:
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        names = [os.path.normpath(f"tests/bounds/{test}") for test in tests]
        sys.exit(pytest.main(["-xq", "--tb=line", "--assert=plain", *names]))

    child = multiprocessing.get_context("fork").Process(target=run)
    child.start()
    child.join(MOST_SECONDS)
    child.kill()
    child.join()
    return child.exitcode


def verdict(mutation, sound_tree):
    text = (sound_tree / "ddbound" / mutation.file).read_text()
    if text.count(mutation.code) != 1:
        return "NO LONGER APPLIES"
    with tempfile.TemporaryDirectory() as folder:
        copy_tree(sound_tree, Path(folder))
        Path(folder, "ddbound", mutation.file).write_text(text.replace(mutation.code, mutation.broken))
        code = run_tests(folder, [mutation.test], quiet=True)
    return {FAILED: "caught", PASSED: "SURVIVED"}.get(code, f"ENDED WITH CODE {code}")


def main(*words):
    chosen = [m for m in mutations() if not words or any(word in f"{m.file} {m.name}" for word in words)]
    for library in ("scipy.optimize", "scipy.stats", "hypothesis"):
        importlib.import_module(library)
    numba.njit(lambda: 0)()  # Numba sets itself up on first use
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    with tempfile.TemporaryDirectory() as folder:
        copy_tree(ROOT, Path(folder))
        if not chosen or run_tests(folder, sorted({m.test for m in chosen}), quiet=False) != PASSED:
            print("No mutation was chosen, or its test fails without it.")
            return 1
        missed = 0
        for mutation in chosen:
            found = verdict(mutation, Path(folder))
            missed += found != "caught"
            print(f"{found}: {mutation.name} ({mutation.file})", flush=True)
    print(f"{len(chosen) - missed} of {len(chosen)} mutations were caught.")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
