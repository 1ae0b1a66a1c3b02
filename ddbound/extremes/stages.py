"""The stages of the search for an extreme, from the cheapest. docs/method.md describes them in the same order.

Every stage leaves valid bounds. The next one runs only while a gap is left.
"""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ddbound.bounds.budget import Budget
from ddbound.bounds.mechanics.stiffness import Singular
from ddbound.bounds.presolve.condensation import condense
from ddbound.bounds.problem import Problem
from ddbound.bounds.search.box_search import BoxSearch
from ddbound.bounds.search.branch_and_bound import Polygons, Search
from ddbound.extremes.branching import Nodes, branch, branch_while_it_pays
from ddbound.extremes.collapse import runs_away, static_bound
from ddbound.extremes.ending import Ending
from ddbound.extremes.mechanisms import MechanismSearch
from ddbound.extremes.prepared_load import PreparedLoad
from ddbound.extremes.rays import RaySearch
from ddbound.extremes.refinement import Refinement, relax_sides, search_locally
from ddbound.extremes.side import Side, close_if_infeasible
from ddbound.extremes.solver_check import solve_checked
from ddbound.extremes.task import SharedWork, Task
from ddbound.formulations.tight import tight_program

log = logging.getLogger(__name__)


class Stage(NamedTuple):
    """It takes at most `share` of the budget that is left. With `scalar`, it needs points that have one strain each."""

    name: str
    applies: Callable[[Task], bool]
    run: Callable[[Task, Budget], Ending]
    share: float
    scalar: bool = True


def run_stages(task: Task, budget: Budget) -> Ending:
    """The greatest ending of the stages that ran."""
    ending = Ending.FINISHED
    for stage in stages_for(task):
        if task.settled and not (task.solver_only and task.boxed):
            break
        if (task.shared.problem.scalar or not stage.scalar) and stage.applies(task):
            own = Ending.FINISHED
            with contextlib.suppress(Singular):
                own = stage.run(task, budget.share(stage.share))
            close_if_infeasible(task.sides)
            log.debug("%s: %s, with gaps of %s", stage.name, own.name.lower(), [side.gap for side in task.sides])
            ending = max(ending, own)
    return ending.within(budget)


def stages_for(task: Task) -> Sequence[Stage]:
    if not task.boxed:
        return WITHOUT_A_BOX
    return ALL_DECIDED if not task.undecided else SOLVER_ONLY if task.solver_only else WITH_A_BOX


def _closed_form(task: Task, budget: Budget) -> Ending:
    for side in task.sides:
        side.best.offer(side.condensed.solution(np.sign(side.objective.slope)))
    return Ending.FINISHED


def _branch_briefly(task: Task, budget: Budget) -> Ending:
    for side, share in task.in_turn(budget):
        task.searches[side] = Search(task.shared.polygons, side.objective, side.best)
        branch(task.searches[side], side, share, task.affordable_nodes(task.settings.quick_nodes))
    return Ending.FINISHED


def _search_locally(task: Task, budget: Budget) -> Ending:
    search_locally([task.sides], budget)
    return Ending.FINISHED


def _analyse_limits(task: Task, budget: Budget) -> Ending:
    """Past the strongest collapse load there is no state. Past the weakest, a mechanism may run away."""
    shared = task.shared
    collapse, on_plateaus = shared.limit_analysis(budget)
    for side in task.sides:
        side.collapse = collapse
        for state in () if task.boxed else on_plateaus:
            side.best.take(state)
            side.unbounded = side.unbounded or runs_away(
                shared.problem, state, side.best.objective, shared.solver, budget
            )
    if collapse is not None and collapse.exceeded and not task.has_state:
        for side in task.sides:
            side.lower_bound_to(-np.inf)
    return Ending.FINISHED


def _bound_by_statics(task: Task, budget: Budget) -> Ending:
    shared = task.shared
    for side, share in task.in_turn(budget):
        static = static_bound(shared.problem, shared.case.load_factor, side.best.objective, shared.solver, share)
        side.lower_bound_to(static + side.objective.error)
    return Ending.FINISHED


def _relax(task: Task, budget: Budget) -> Ending:
    task.influence = relax_sides(task.shared.centre, task.enclosure.box, [task.sides], task.effort.gap, budget)
    return Ending.FINISHED.within(budget)


def _branch_on(task: Task, budget: Budget) -> Ending:
    """Later stages do better on a wide gap, so this one stalls there too."""
    progress = partial(_needed_progress, task, patient=task.effort.exhaustive)
    turns = task.in_turn(budget)
    return _greatest(
        [branch_while_it_pays(task.searches[side], side, own, _nodes(task), progress) for side, own in turns]
    )


def _tighten(task: Task, budget: Budget) -> Ending:
    assert task.influence is not None
    refinement = Refinement(task.shared.centre, task.enclosure, [task.sides], task.effort, task.influence)
    ending = refinement.run(budget)
    task.enclosure = refinement.enclosure
    return ending


def _tighten_briefly(task: Task, budget: Budget) -> Ending:
    _tighten(task, budget)
    return Ending.FINISHED


def _split_while_wide(task: Task, budget: Budget) -> Ending:
    """Once a side is nearly narrow enough, the later stages decide what it is still worth."""
    narrow, settings = task.settings.nearly_narrow * task.allowed_gap, task.settings
    return _split_boxes(task, budget, lambda side: settings.progress if side.gap > narrow else 1.0)


def _split_boxes(task: Task, budget: Budget, progress: Callable[[Side], float | None] | None = None) -> Ending:
    endings, allowed, nodes = [], task.allowed_gap, Nodes(task.settings.first_boxes, 0, task.settings.most_boxes)
    affordable = budget.at_most(np.inf if task.patient else task.effort.steps([task.sides]))
    for side, share in task.in_turn(affordable, by_gap=task.patient):
        if allowed < side.gap < np.inf:
            fresh = BoxSearch(task.shared.centre, task.enclosure.box, side.best, side.bound, allowed)
            search = task.box_searches.setdefault(side, fresh)
            search.box = task.enclosure.box
            ending = branch_while_it_pays(search, side, share, nodes, progress or partial(_needed_progress, task))
            endings.append(ending if share.seconds_left <= 0 else min(ending, Ending.STALLED))
    return _greatest(endings).within(budget)


def _branch_in_tight_box(task: Task, budget: Budget) -> Ending:
    condensed = condense(task.shared.problem, task.shared.case.load_factor, task.enclosure)
    polygons, endings = Polygons.of(condensed), []
    for side, share in task.in_turn(budget):
        search = Search(polygons, condensed.condense_objective(side.best.objective), side.best)
        endings.append(branch_while_it_pays(search, side, share, _nodes(task), partial(_needed_progress, task)))
    return _greatest(endings)


def _branch_on_mechanisms(task: Task, budget: Budget) -> Ending:
    shared = task.shared

    def bound_within(problem: Problem, case: PreparedLoad, sides: Sequence[Side], own: Budget) -> Sequence[float]:
        condensed = condense(problem, case.load_factor, case.enclosure)
        inner = [Side.sharing(condensed, side) for side in sides]
        work = SharedWork(problem, case, condensed, shared.solver)
        run_stages(Task(work, inner, task.effort, case.enclosure), own)
        return [side.bound for side in inner]

    search = MechanismSearch(shared.problem, shared.case.load_factor, shared.solver, task.settings, bound_within)
    return search.run([side for side in task.sides if not side.closed], budget)


def _branch_on_rays(task: Task, budget: Budget) -> Ending:
    endings = []
    for side, share in task.in_turn(budget):
        search = RaySearch(side.condensed, side.objective, side.best, task.shared.solver)
        nodes = Nodes(task.settings.quick_nodes)
        endings.append(branch_while_it_pays(search, side, share, nodes, partial(_needed_progress, task)))
        side.unbounded, side.failures = search.unbounded, tuple(search.failures)
    return _greatest(endings)


def _ask_solver(task: Task, budget: Budget) -> Ending:
    """As a last resort, an answer is confirmed by a second attempt."""
    condensed, endings = task.shared.condensed, []
    if task.enclosure is not condensed.enclosure and _has_tight_box(task):
        condensed = condense(condensed.problem, condensed.load_factor, task.enclosure)
    for side, share in task.in_turn(budget):
        if (task.solver_only or side.gap > task.allowed_gap or task.is_left_open(side)) and not share.exhausted:
            objective = condensed.condense_objective(side.best.objective)
            given = tight_program(condensed, objective), condensed.solution, side.best, objective
            known = condensed.enclosure_bound(objective)
            answer = solve_checked(task.shared.solver, *given, known, share, second_opinion=not task.solver_only)
            side.lower_bound_to(answer.bound)
            side.nodes, side.failures = side.nodes + (answer.nodes or 0), answer.failures
            endings.append(Ending.LIMIT if answer.stopped or answer.failures else Ending.FINISHED)
    return _greatest(endings)


def _needed_progress(task: Task, side: Side, patient: bool | None = None) -> float | None:
    if task.patient if patient is None else patient:
        return None
    return task.settings.fast_progress if side.gap <= task.allowed_gap else task.settings.progress


def _nodes(task: Task) -> Nodes:
    settings = task.settings
    most = settings.own_nodes if _fits_solver(task) else np.inf
    return Nodes(task.affordable_nodes(settings.quick_nodes), task.affordable_nodes(settings.cheap_nodes), most)


def _greatest(endings: Sequence[Ending]) -> Ending:
    return max(endings, default=Ending.FINISHED)


def _always(task: Task) -> bool:
    return True


def _has_no_state(task: Task) -> bool:
    return not task.has_state


def _has_few_undecided(task: Task) -> bool:
    return task.few_undecided


def _has_many_rays(task: Task) -> bool:
    return task.undecided > task.settings.few_rays or not task.shared.problem.scalar


def _fits_solver(task: Task) -> bool:
    return task.entries <= task.settings.most_for_solver


def _is_worth_refining(task: Task) -> bool:
    enough_steps = task.effort.weight >= 1 or task.effort.steps([task.sides]) > task.settings.least_steps
    return task.influence is not None and task.too_wide and enough_steps


def _has_tight_box(task: Task) -> bool:
    return task.enclosure.box.finite and not task.enclosure.box.empty


def _is_worth_splitting(task: Task) -> bool:
    return _is_worth_refining(task) and _has_tight_box(task)


def _is_wide(task: Task) -> bool:
    return _is_worth_splitting(task) and task.patient and not task.effort.exhaustive


def _needs_exact_search(task: Task) -> bool:
    return task.too_wide and (task.patient or not task.has_state)


def _needs_branching(task: Task) -> bool:
    return _needs_exact_search(task) and _has_tight_box(task) and task.entries <= task.settings.most_entries


def _needs_solver(task: Task) -> bool:
    return (_needs_exact_search(task) or any(map(task.is_left_open, task.sides))) and _fits_solver(task)


def _has_mechanisms(task: Task) -> bool:
    problem = task.shared.problem
    return _has_many_rays(task) and task.too_wide and problem.monotone is not None and not problem.dips


def _needs_rays(task: Task) -> bool:
    """With many rays, only to find out whether there is any bound, or if all the time is to be used."""
    unsettled = any(side.gap == np.inf for side in task.sides) and not any(side.unbounded for side in task.sides)
    return _fits_solver(task) and (not _has_many_rays(task) or unsettled or task.patient)


LOCAL_SEARCH = Stage("local search", _always, _search_locally, 0.4, scalar=False)
LIMIT_ANALYSIS = Stage("limit analysis", _always, _analyse_limits, 0.6)
RELAXATION = Stage("the convex relaxation", _always, _relax, 0.8, scalar=False)
SOLVER = Stage("CBC or HiGHS", _needs_solver, _ask_solver, 1.0)

ALL_DECIDED = (Stage("closed form", _always, _closed_form, 1.0),)
WITH_A_BOX = (
    Stage("a short branch and bound", _has_few_undecided, _branch_briefly, 0.3),
    LOCAL_SEARCH,
    LIMIT_ANALYSIS._replace(applies=_has_no_state),
    RELAXATION,
    Stage("branch and bound", _has_few_undecided, _branch_on, 0.7),
    # A wide gap may need a tight box, or only splitting, and nothing tells which. So each gets a first turn.
    Stage("tighten the box briefly", _is_wide, _tighten_briefly, 0.03),
    Stage("split the box while it pays", _is_wide, _split_while_wide, 0.98),
    Stage("tighten the box", _is_worth_refining, _tighten, 0.7),
    Stage("split the box", _is_worth_splitting, _split_boxes, 0.8),
    Stage("branch and bound in the tight box", _needs_branching, _branch_in_tight_box, 0.7),
    SOLVER,
)
WITHOUT_A_BOX = (
    LIMIT_ANALYSIS,
    LOCAL_SEARCH,
    Stage("statics", _has_many_rays, _bound_by_statics, 0.3),
    RELAXATION._replace(applies=_has_many_rays, share=0.3),
    Stage("branch on the mechanisms", _has_mechanisms, _branch_on_mechanisms, 0.9),
    Stage("branch on the pieces", _needs_rays, _branch_on_rays, 1.0),
)
SOLVER_ONLY = (LOCAL_SEARCH, SOLVER._replace(applies=_fits_solver))
