"""The load cases, their combinations and every load, for a checker."""

from collections.abc import Iterator

from ddbound.plot.load_sums import applied_force, weight
from ddbound.report import markup
from ddbound.report.body_tables import case_totals, group_loads_html
from ddbound.report.listing import Entry, derived, heading, listing
from ddbound.structure import Loading, Model
from ddbound.structure.continuum.body import Body
from ddbound.structure.model.loads import POINT_KEYS, SPREAD_KEYS

AS_GIVEN = "The loads are listed as they were given, before any factor."


def loads_html(model: Model, body: Body | None = None) -> str:
    if not model.all_cases:
        return "<p>The model has no loads.</p>"
    factors = ", ".join(f"{factor:g}" for factor in model.load_factors)
    together = " All load cases act together." if len(model.all_cases) > 1 and not model.combinations else ""
    lead = f"<p>{AS_GIVEN} Load factors: {markup.text(factors)}.{together}</p>"
    loads = _at_nodes(model) + _on_members(model) if body is None else group_loads_html(model)
    return lead + _cases(model, body) + _combinations(model) + loads + _self_weight(model)


def _headings(model: Model) -> dict[str, str]:
    """Of the keys of a load, in the order of their columns."""
    force, length = model.units.force, model.units.length
    units = dict.fromkeys(("case", "node", "member", "axes"), "") | dict.fromkeys(("at", "from", "to"), length)
    units |= dict.fromkeys(SPREAD_KEYS, f"{force}/{length}")
    units |= dict.fromkeys(POINT_KEYS[:3], force) | dict.fromkeys(POINT_KEYS[3:], f"{force}·{length}")
    return {key: heading(key, unit) for key, unit in units.items()}


def _loads(model: Model, title: str, loads: Iterator[Entry], note: str) -> str:
    headings = _headings(model)
    rows = [{headings.get(key, key): value for key, value in load.items()} for load in loads]
    return listing(title, rows, note, list(headings.values()))


def _cases(model: Model, body: Body | None) -> str:
    rows = []
    for name, case in model.all_cases.items():
        totals = _totals(model, name) if body is None else case_totals(body, name)
        forces = {heading(key, model.units.force): derived(total) for key, total in totals.items()}
        rows.append({"case": name, "scaled by the load factor": case.scaled} | forces)
    return listing("Load cases", rows, "The totals sum all forces in the global axes, self-weight included.")


def _totals(model: Model, case: str) -> dict[str, float]:
    alone = Loading(1.0, None, {case: 1.0})
    own = weight(model, alone)
    force = applied_force(model, alone) + own
    totals = {f"total {POINT_KEYS[axis]}": force[axis] for axis in range(model.dimension)}
    if model.all_cases[case].self_weight:
        totals["self-weight"] = own[: model.dimension] @ model.down
    return totals


def _combinations(model: Model) -> str:
    rows = [
        {"combination": name} | {f"× {case}": factors.get(case) for case in model.all_cases}
        for name, factors in model.combinations.items()
    ]
    used = {case for factors in model.combinations.values() for case in factors}
    unused = ", ".join(case for case in model.all_cases if case not in used)
    note = f"No combination holds these load cases, so they never act: {unused}." if unused else ""
    return listing("Combinations", rows, note, ["combination", *(f"× {case}" for case in model.all_cases)])


def _at_nodes(model: Model) -> str:
    loads = (
        {"case": name, "node": node, **load}
        for name, case in model.all_cases.items()
        for node, load in case.loads.items()
    )
    return _loads(model, "Loads at nodes", loads, "The axes are global, and moments follow the right-hand rule.")


def _on_members(model: Model) -> str:
    def loads() -> Iterator[Entry]:
        for name, case in model.all_cases.items():
            for member, own in case.member_loads.items():
                whole = {"from": 0.0, "to": derived(model.length(member))}
                for load in own:
                    yield {"case": name, "member": member, "axes": "global"} | ({} if "at" in load else whole) | load

    note = "Distances are from the member's start. A distributed load is per length of member, and a pair of values "
    return _loads(model, "Loads on members", loads(), note + "varies linearly from the first to the last.")


def _self_weight(model: Model) -> str:
    per_volume = heading("weight", f"{model.units.force}/{model.units.length}³")
    rows = [
        {"case": name, "material": material, per_volume: value}
        for name, case in model.all_cases.items()
        for material, value in case.self_weight.items()
    ]
    down = ", ".join(f"{part + 0.0:.4g}" for part in model.down)
    return listing("Self-weight", rows, f"It acts along ({down}). A material that is not listed weighs nothing.")
