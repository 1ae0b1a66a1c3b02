"""The greatest a·Δσ + b·Δε - μ Δε·Δσ of a von Mises point. docs/continua.md has the proof.

With A = a + μ ε₀ and B = b + μ σ₀, the term is a constant, plus (A_θ + 9 κ B_θ)² / 36 κ μ from the dilatation, plus

    |t A + r B| - μ r t + on_r r + on_t t

from the deviator. It is greatest for the least or the greatest κ, and on an edge. A part of an edge has
(r, t) = (R, T) + x (DR, DT), for x from 0 to LENGTH. Along it, the norm is convex and the rest is a parabola.
"""

from typing import Any

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.bounds.compiled import compiled, compiled_in_place
from ddbound.bounds.tolerances import LAST_DIGITS, ROUNDING

R, T, DR, DT, LENGTH = range(5)
MOST_HALVINGS = 200
COLD = 12.0  # temperatures below the greatest term, from where a state has no share worth counting
NEWTON_STEPS = 8

Form = tuple[float, float, float, float, float, float]  # A·A, A·B, B·B, on_r, on_t and μ


@compiled_in_place
def _norm(form: Form, r: float, t: float) -> float:
    """At least |t A + r B|, although the sum under the root may cancel."""
    squares = t * t * form[0] + r * r * form[2]
    return np.sqrt(max(squares + 2 * r * t * form[1], 0.0) + 2 * LAST_DIGITS * squares)


@compiled_in_place
def _rest(form: Form, r: float, t: float) -> float:
    return form[3] * r + form[4] * t - form[5] * r * t


@compiled_in_place
def _rise(form: Form, r: float, t: float, dr: float, dt: float) -> float:
    return form[3] * dr + form[4] * dt - form[5] * (r * dt + t * dr)


@compiled_in_place
def _peak(slope: float, bend: float, length: float) -> float:
    """The greatest slope x - bend x², for x from 0 to `length`."""
    if bend > 0 and slope > 0:
        x = min(slope / (2 * bend), length)
        return x * (slope - bend * x)
    if slope <= 0 and bend >= 0:
        return 0.0
    return max(length * (slope - bend * length), 0.0) if length < np.inf else np.inf


@compiled_in_place
def _on_part(form: Form, part: Floats, best: float, tolerance: float, ends: Floats) -> tuple[float, float]:
    """An upper bound on one part, and the greatest value so far. The norm lies below its chords, which are halved."""
    dr, dt, start, depth, bound = part[DR], part[DT], 0.0, 0, -np.inf
    bend, ends[0] = form[5] * dr * dt, part[LENGTH]
    while depth >= 0:
        end, r, t = ends[depth], part[R] + start * dr, part[T] + start * dt
        norm = _norm(form, r, t)
        value = norm + _rest(form, r, t)
        if end < np.inf:
            last = _norm(form, part[R] + end * dr, part[T] + end * dt)
            chord = (last - norm) / (end - start)
            best = max(best, last + _rest(form, part[R] + end * dr, part[T] + end * dt))
        else:
            chord = _norm(form, dr, dt)
        best = max(best, value)
        above = value + _peak(chord + _rise(form, r, t, dr, dt), bend, end - start)
        middle = (start + end) / 2 if end < np.inf else 2 * start + 1
        is_close = not above > best + tolerance + ROUNDING * (abs(best) + norm)
        if is_close or bend <= 0 or depth == len(ends) - 1 or not start < middle < end:
            bound, start, depth = max(bound, above), end, depth - 1
        else:
            depth += 1
            ends[depth] = middle
    return bound, best


@compiled
def greatest(edges: Any, materials: Ints, given: Any, weights: Floats, mu: float) -> Floats:
    """An upper bound for each point, with any a and b that are within the errors of those given."""
    (first, parts, compliances), (strain, stress, a, b, a_error, b_error) = edges, given
    terms, ends = np.empty(len(materials)), np.empty(MOST_HALVINGS)
    for p in range(len(materials)):
        aa = ab = bb = rr = tt = a_errors = b_errors = constant = size = 0.0
        for i in range(strain.shape[1]):
            e, s = strain[p, i], stress[p, i]
            constant += a_error[p, i] * abs(s) + b_error[p, i] * abs(e) - a[p, i] * s - b[p, i] * e - mu * e * s
            size += abs(a[p, i] * s) + abs(b[p, i] * e) + mu * abs(e * s)
            if i > 0:
                on_stress, on_strain = a[p, i] + mu * e, b[p, i] + mu * s
                aa, ab, bb = aa + on_stress**2, ab + on_stress * on_strain, bb + on_strain**2
                rr, tt = rr + e * e, tt + s * s
                a_errors, b_errors = a_errors + a_error[p, i] ** 2, b_errors + b_error[p, i] ** 2
        if not (abs(aa) < np.inf and abs(bb) < np.inf and abs(constant) < np.inf):  # max passes over a NaN
            terms[p] = np.inf
            continue
        at_centre = weights[0, p] * np.sqrt(rr), weights[1, p] * np.sqrt(tt)
        size += abs(at_centre[0]) + abs(at_centre[1])
        form = aa, ab, bb, weights[0, p] + np.sqrt(b_errors), weights[1, p] + np.sqrt(a_errors), mu
        bound, best = -np.inf, -np.inf
        for kind in range(2 * materials[p], 2 * materials[p] + 2):
            bulk = 9 * compliances[kind]
            rise = abs(a[p, 0] + mu * strain[p, 0] + bulk * (b[p, 0] + mu * stress[p, 0]))
            of_volume = (rise + a_error[p, 0] + bulk * b_error[p, 0]) ** 2 / (4 * mu * bulk)
            for part in range(first[kind], first[kind + 1]):
                above, found = _on_part(form, parts[part], best - of_volume, ROUNDING * size, ends)
                bound, best = max(bound, above + of_volume), found + of_volume
        terms[p] = bound + constant - at_centre[0] - at_centre[1] + ROUNDING * (size + abs(bound))
    return terms


@compiled_in_place
def _climb(form: Form, r: float, t: float, dr: float, dt: float, length: float, x: float) -> float:
    """From x to a local maximum: by Newton's method where the term is concave, and else on the norm's tangent."""
    bend, rise = 2 * form[5] * dr * dt, _rise(form, r, t, dr, dt)
    square = dt * dt * form[0] + 2 * dr * dt * form[1] + dr * dr * form[2]
    product = t * dt * form[0] + (r * dt + t * dr) * form[1] + r * dr * form[2]
    for _ in range(NEWTON_STEPS):
        norm = _norm(form, r + x * dr, t + x * dt)
        slope = (product + square * x) / norm if norm > 0 else np.sqrt(abs(square))
        curvature = bend - (square - slope * slope) / norm if norm > 0 else bend
        moved = min(max(x + (slope + rise - bend * x) / (curvature if curvature > 0.1 * bend else bend), 0.0), length)
        if abs(moved - x) <= 1e-5 * x:
            return moved
        x = moved
    return x


@compiled_in_place
def _best_place(form: Form, r: float, t: float, dr: float, dt: float, length: float, chord: float) -> float:
    """A part has at most two local maxima. The norm can only make a dip where it turns from falling to rising."""
    bend = 2 * form[5] * dr * dt
    if bend <= 0:
        return length if length < np.inf and chord + _rise(form, r, t, dr, dt) > bend * length / 2 else 0.0
    x = _climb(form, r, t, dr, dt, length, min(max((chord + _rise(form, r, t, dr, dt)) / bend, 0.0), length))
    if t * dt * form[0] + (r * dt + t * dr) * form[1] + r * dr * form[2] < 0:
        far = min(max((_norm(form, dr, dt) + _rise(form, r, t, dr, dt)) / bend, 0.0), length)
        for start in (0.0, far):
            other = _climb(form, r, t, dr, dt, length, start)
            one, two = (r + x * dr, t + x * dt), (r + other * dr, t + other * dt)
            if _norm(form, *two) + _rest(form, *two) > _norm(form, *one) + _rest(form, *one):
                x = other
    return x


@compiled
def softened(edges: Any, materials: Ints, given: Any, weights: Floats, mu: float, temperatures: Floats) -> Any:
    """The log-sum-exp over the parts, each at its own greatest value. `terms.Softened` names what is returned."""
    (first, parts, compliances), (strain, stress, a, b) = edges, given
    found, strains, stresses = np.empty((3, len(materials))), np.empty(a.shape), np.empty(a.shape)
    values, chords, rs, ts = np.empty((4, len(parts)))
    for p in range(len(materials)):
        aa = ab = bb = rr = tt = constant = 0.0
        for i in range(a.shape[1]):
            e, s = strain[p, i], stress[p, i]
            constant -= a[p, i] * s + b[p, i] * e + mu * e * s
            if i > 0:
                on_stress, on_strain = a[p, i] + mu * e, b[p, i] + mu * s
                aa, ab, bb = aa + on_stress**2, ab + on_stress * on_strain, bb + on_strain**2
                rr, tt = rr + e * e, tt + s * s
        constant -= weights[0, p] * np.sqrt(rr) + weights[1, p] * np.sqrt(tt)
        form, kind = (aa, ab, bb, weights[0, p], weights[1, p], mu), 2 * materials[p]
        bulks = 9 * compliances[kind], 9 * compliances[kind + 1]
        on_mean, on_dilatation = a[p, 0] + mu * strain[p, 0], b[p, 0] + mu * stress[p, 0]
        means = (on_mean / bulks[0] + on_dilatation) / (2 * mu), (on_mean / bulks[1] + on_dilatation) / (2 * mu)
        of_volume = mu * bulks[0] * means[0] ** 2, mu * bulks[1] * means[1] ** 2

        # A bound from each chord, so that only the parts that may come near the greatest are searched.
        best, leading, cold = -np.inf, first[kind], COLD * temperatures[p]
        last = 0.0
        for k in range(first[kind], first[kind + 2]):
            r, t, dr, dt = parts[k, R], parts[k, T], parts[k, DR], parts[k, DT]
            norm = last if r > 0 or t > 0 else 0.0
            last = _norm(form, r + dr, t + dt) if parts[k, LENGTH] == 1 else norm + _norm(form, dr, dt)
            value, chords[k] = norm + _rest(form, r, t) + of_volume[int(k >= first[kind + 1])], last - norm
            values[k] = value + _peak(chords[k] + _rise(form, r, t, dr, dt), mu * dr * dt, parts[k, LENGTH])
            best = max(best, value)
            leading = k if values[k] > values[leading] else leading
        floor, best = best, -np.inf
        for turn in range(first[kind] - 1, first[kind + 2]):
            k = leading if turn < first[kind] else turn
            if k != leading and not values[k] > max(best, floor) - cold:
                values[k] = -np.inf
            elif turn != leading:
                r, t, dr, dt = parts[k, R], parts[k, T], parts[k, DR], parts[k, DT]
                x = _best_place(form, r, t, dr, dt, parts[k, LENGTH], chords[k])
                rs[k], ts[k] = r + x * dr, t + x * dt
                values[k] = _norm(form, rs[k], ts[k]) + _rest(form, rs[k], ts[k]) + of_volume[int(k >= first[kind + 1])]
                best = max(best, values[k])

        total = r_r = r_t = t_t = work = mean = dilatation = 0.0
        for k in range(first[kind], first[kind + 2]):
            if values[k] >= best - cold:
                share, side = np.exp((values[k] - best) / temperatures[p]), int(k >= first[kind + 1])
                r, t, norm = rs[k], ts[k], _norm(form, rs[k], ts[k])
                scale = share / norm if norm > 0 else 0.0
                total, r_r, r_t, t_t = total + share, r_r + scale * r * r, r_t + scale * r * t, t_t + scale * t * t
                mean, dilatation = mean + share * means[side], dilatation + share * bulks[side] * means[side]
                work += share * (r * t + bulks[side] * means[side] ** 2)
        work /= total
        for i in range(a.shape[1]):
            e, s = strain[p, i], stress[p, i]
            on_stress, on_strain = a[p, i] + mu * e, b[p, i] + mu * s
            strains[p, i] = (r_t * on_stress + r_r * on_strain if i else dilatation) / total - e
            stresses[p, i] = (t_t * on_stress + r_t * on_strain if i else mean) / total - s
            work -= strains[p, i] * s + stresses[p, i] * e + e * s
        found[0, p], found[1, p], found[2, p] = constant + best + temperatures[p] * np.log(total), constant + best, work
    return found, strains, stresses
