"""The envelope of the bending moment, drawn along the beams."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.arrays import Floats
from ddbound.checks import one_of
from ddbound.errors import InputError
from ddbound.plot import space, style
from ddbound.plot.bounds import caveats, combinations_shown
from ddbound.plot.centre_lines import centre_lines, points_along
from ddbound.plot.supports import draw_supports
from ddbound.records.lookup import at_load, in_combination
from ddbound.records.record import Bound, ResultRecord
from ddbound.records.rounding import DOWN, UP, significant
from ddbound.structure import Model, drawing_places, span_forces, split_quantity
from ddbound.structure.quantities.member_response import NAMED_PLACES, PLACE_DIGITS, PLACED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COMPONENTS = {2: ("moment",), 3: ("moment_y", "moment_z")}
HEIGHT = 0.16  # of the largest moment, as a share of the structure's size
TALLEST = 0.3  # and at most this share of a typical beam's length
MOST_VALUES = 12  # written beside the peaks
SMALL_PEAK = 0.15  # of the largest moment: no value is written for less
APART = 0.13  # the least distance between two written values, as a share of the structure's size


@dataclass(frozen=True, eq=False)
class MemberEnvelope:
    """Bounds on the moment at `places`, which are shares of the length. A place comes twice where a load acts."""

    places: Floats
    lower: Floats
    upper: Floats


def plot_moment_envelope(
    result: ResultRecord,
    load_factor: float | None = None,
    ax: Axes | None = None,
    *,
    combination: str | None = None,
    component: str | None = None,
) -> Axes:
    """Draw the least and the greatest bending moment along every beam, on the side that it puts in tension.

    The result must bound the moment at both ends of a beam. Statics gives the rest, so the envelope holds at every
    place. Bounds at further places, such as "member.*.moment@*", can make it narrower. In second order the axial
    force adds a moment between those places, so only the places that are bounded are drawn.

    Parameters
    ----------
    result : Result
        With the quantities "member.*.moment_start" and "member.*.moment_end", or in 3D those of `component`.
    load_factor : float, optional
        The default is the largest.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new pyplot figure. A 3D model needs axes made with projection="3d".
    combination : str, optional
        For a result with combinations. The default is the envelope of all.
    component : {"moment_y", "moment_z"}, optional
        For a 3D model. The default is the first of these that the result bounds.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import ddbound
    >>> ends = ["member.*.moment_start", "member.*.moment_end"]
    >>> result = ddbound.analyze(ddbound.example_model("frame"), quantities=ends, load_factors=[0.2])
    >>> ddbound.plot.plot_moment_envelope(result).get_legend_handles_labels()[1]
    ['clamped', 'least moment', 'greatest moment']
    """
    model = space.model_of(result)
    if model.mesh is not None:
        raise InputError("a meshed body has no beams, and so no bending moments. plot_field draws its stresses.")
    bounds = at_load(in_combination(result.bounds, combination), load_factor)
    offered = COMPONENTS[model.dimension]
    component = one_of(component or next(iter(bounded_moments(model, bounds)), offered[0]), "component", offered)
    if component not in bounded_moments(model, bounds):
        raise InputError(
            f"the result bounds {component} at both ends of no beam. Add member.*.{component}_start and "
            f"member.*.{component}_end to the quantities."
        )
    wanted: list[str | None] = [*model.combinations] if combination is None and model.combinations else [combination]
    envelopes = moment_envelopes(model, bounds, component, wanted)

    ax = space.axes_for(model, ax)
    lines = dict(zip(model.members, centre_lines(model), strict=True))
    missing = [name for name in model.members if name in result.structure.beams and name not in envelopes]
    look: dict[str, Any] = {"color": style.BLACK, "linewidth": space.line_width(model), "zorder": 3}
    if drawn := [line for name, line in lines.items() if name not in missing]:
        space.draw_lines(ax, drawn, **look)
    if missing:
        space.draw_lines(ax, [lines[name] for name in missing], linestyle=":", label="moment not bounded", **look)
    reached = [*lines.values(), *draw_supports(ax, model).lines, *_draw_envelopes(ax, model, envelopes, component)]

    power = _power(_largest(envelopes))
    unit = (f"$10^{{{power}}}$ " if power else "") + style.plain(f"{model.units.force}·{model.units.length}")
    title = [f"{component} ({unit}) at load factor {bounds[0].load_factor:.6g}", combinations_shown(bounds)]
    if any(bound.extrapolated for bound in bounds if _place_of(bound, component)):
        title.append("extrapolated beyond the tests")
    if model.second_order:
        title.append("second order: bounded only at the marks")
    ax.set_title("\n".join(filter(None, title)), fontsize="medium")
    space.finish(ax, np.vstack(reached), model.units.length, caveats(result))
    return ax


def bounded_moments(model: Model, bounds: Sequence[Bound]) -> list[str]:
    """The components that are bounded at both ends of some beam."""
    return [
        component
        for component in COMPONENTS[model.dimension]
        if any({0.0, 1.0} <= {place for place, _ in known} for known in _by_member(bounds, component).values())
    ]


def moment_envelopes(
    model: Model, bounds: Sequence[Bound], component: str, combinations: Sequence[str | None]
) -> dict[str, MemberEnvelope]:
    """For each beam that has finite bounds at both ends in all of `combinations`. `bounds` are of one load factor."""
    by_combination = [_by_member([b for b in bounds if b.combination == name], component) for name in combinations]
    envelopes = {}
    for member in by_combination[0]:
        known = [_finite(members.get(member, {})) for members in by_combination]
        if all({0.0, 1.0} <= {place for place, _ in one} for one in known):
            if model.second_order:
                shared = sorted(set(known[0]).intersection(*known))
                parts = [_at(shared, one) for one in known]
            else:
                parts = [_along(model, member, component, one) for one in known]
            lower, upper = np.min([p.lower for p in parts], axis=0), np.max([p.upper for p in parts], axis=0)
            envelopes[member] = MemberEnvelope(parts[0].places, lower, upper)
    return envelopes


Known = dict[tuple[float, bool], Bound]  # by the place, and whether it is just after a load there


def _place_of(bound: Bound, component: str) -> tuple[str, float, bool] | None:
    """The member and the place, if this is a bound on `component`."""
    kind, member, name = split_quantity(bound.quantity) or ("", "", "")
    parts = PLACED.fullmatch(name)
    if kind != "member" or parts is None or parts["base"] != component:
        return None
    return member, NAMED_PLACES[parts["named"]] if parts["named"] else float(parts["share"]), bool(parts["after"])


def _by_member(bounds: Sequence[Bound], component: str) -> dict[str, Known]:
    members: dict[str, Known] = defaultdict(dict)
    for bound in bounds:
        if (found := _place_of(bound, component)) is not None:
            member, place, after = found
            members[member][place, after] = bound
    return members


def _finite(known: Known) -> Known:
    return {place: bound for place, bound in known.items() if bound.lower is not None and bound.upper is not None}


def _at(places: Sequence[tuple[float, bool]], known: Known) -> MemberEnvelope:
    rows = [(place, known[place, after].lower, known[place, after].upper) for place, after in places]
    return MemberEnvelope(*np.array(rows, dtype=float).T)


def _along(model: Model, member: str, component: str, known: Known) -> MemberEnvelope:
    """In first order, the moment is that of the simply supported span plus a straight line.

    Bounds on that line at two places bound it between them too.
    """
    bounds = [known[key] for key in sorted(known)]
    loading = model.loading(bounds[0].load_factor, bounds[0].combination)
    drawn = drawing_places(model, member)
    named, after = np.transpose(sorted(known))
    nearest = drawn[abs(drawn - named[:, None]).argmin(axis=1)]
    named = np.where(abs(nearest - named) < 10.0**-PLACE_DIGITS, nearest, named)  # a name has only so many digits
    of_span = span_forces(model, member, named, loading, after.astype(bool))[component]

    places = np.repeat(drawn, 2)
    moments = span_forces(model, member, places, loading, np.tile([False, True], len(drawn)))[component]
    lower, upper = np.array([(bound.lower, bound.upper) for bound in bounds], dtype=float).T
    return MemberEnvelope(
        places, moments + np.interp(places, named, lower - of_span), moments + np.interp(places, named, upper - of_span)
    )


def _largest(envelopes: dict[str, MemberEnvelope]) -> float:
    return max((float(np.abs([one.lower, one.upper]).max()) for one in envelopes.values()), default=0.0) or 1.0


def _power(largest: float) -> int:
    """The values are written in units of ten to this power, so that none has more than three digits."""
    return 3 * max(math.floor(math.log10(largest) / 3), 0)


def _draw_envelopes(ax: Axes, model: Model, envelopes: dict[str, MemberEnvelope], component: str) -> list[Floats]:
    """Returns the points drawn."""
    if not envelopes:
        return []
    largest = _largest(envelopes)
    height = min(HEIGHT * space.size_of(model), TALLEST * float(np.median([model.length(m) for m in envelopes])))
    lowers, uppers, shaded, peaks = [], [], [], []
    for member, envelope in envelopes.items():
        axes = model.axes(member)
        tension_side = np.array(axes.z if component == "moment_y" else np.negative(axes.y))[: model.dimension]
        base, step = points_along(model, member, envelope.places), tension_side * height / largest
        lowers.append(base + np.outer(envelope.lower, step))
        uppers.append(base + np.outer(envelope.upper, step))
        least, most = np.minimum(envelope.lower, 0), np.maximum(envelope.upper, 0)
        shaded.append(np.vstack([base + np.outer(least, step), (base + np.outer(most, step))[::-1]]))
        peaks += [(least[i], lowers[-1][i], -tension_side) for i in {0, int(least.argmin()), -1}]
        peaks += [(most[i], uppers[-1][i], tension_side) for i in {0, int(most.argmax()), -1}]
    look: dict[str, Any] = {"linewidth": 0.7 * space.line_width(model)}
    if model.second_order:
        ordinates = [area[[i, -1 - i]] for area in shaded for i in range(len(area) // 2)]
        space.draw_lines(ax, ordinates, color=style.GREY, **look)
        look = {"linestyle": "", "marker": "o", "markersize": 2.5 * space.line_width(model)}
    else:
        space.draw_areas(ax, shaded, facecolor=style.BLACK, alpha=0.07)
        between = [np.vstack([lower, upper[::-1]]) for lower, upper in zip(lowers, uppers, strict=True)]
        space.draw_areas(ax, between, facecolor=style.SKY, alpha=0.3)
    space.draw_lines(ax, lowers, color=style.LOWER, label="least moment", **look)
    space.draw_lines(ax, uppers, color=style.UPPER, label="greatest moment", **look)
    large = [(value / 10 ** _power(largest), at, out) for value, at, out in peaks if abs(value) >= SMALL_PEAK * largest]
    return lowers + uppers + _write_values(ax, large, space.size_of(model))


def _write_values(ax: Any, peaks: list[tuple[float, Floats, Floats]], size: float) -> list[Floats]:
    """Each peak has a value, a point and a direction away from its beam. Returns points beyond the values written."""
    written: list[Floats] = []
    beyond = []
    for value, point, outwards in sorted(peaks, key=lambda peak: -abs(peak[0])):
        if len(written) < MOST_VALUES and all(np.linalg.norm(point - other) > APART * size for other in written):
            side = "center" if len(point) == 3 or abs(outwards[0]) < 0.7 else "left" if outwards[0] > 0 else "right"
            place = point + (0.035 if side == "center" else 0.02) * size * outwards
            colour, direction = (style.UPPER, UP) if value > 0 else (style.LOWER, DOWN)
            look = {"ha": side, "va": "center", "fontsize": "small", "color": colour, "zorder": 6}
            box = {"boxstyle": "round,pad=0.1", "facecolor": "white", "alpha": 0.7, "linewidth": 0}
            ax.text(*place, significant(value, 3, direction), bbox=box, **look)
            written.append(point)
            beyond.append(place + (0 if side == "center" else 0.1 * size * outwards))
    return [np.array(beyond)] if beyond else []
