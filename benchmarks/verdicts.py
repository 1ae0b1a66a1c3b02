"""Verdicts and bounds in second order against corotational OpenSees, on random frames and trusses.

python -m benchmarks.verdicts study [--structures N]     # needs openseespy
python -m benchmarks.verdicts cost

Each structure gets a limit on one displacement, or on the stress of all members, at 1.02 to 1.5 times its bound in
first order. OpenSees solves it with all members weak, all strong, and twice with each member weak or strong at random.
It fails if one of those is unstable, passes the limit or passes the end of its law.
"""

import argparse
import itertools
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import ddbound
from benchmarks.frames import planar_frame
from benchmarks.pages import publish, table
from benchmarks.random_structures import random_structure
from ddbound import Limit, Model, Result

TIME_LIMIT = 15.0


class Outcome(NamedTuple):
    """`miss` is how far OpenSees lies outside the bounds in second order, as a share of its value."""

    sound: bool
    stands: bool
    first: str
    second: str
    miss: float | None
    gap: float | None


def examine(seed: int) -> Outcome:
    from benchmarks.corotational import solve

    (layout, model), rng = random_structure(seed), np.random.default_rng([1, seed])
    quantity, material = str(model.quantities[0]), model.materials["metal"]
    assert isinstance(material, ddbound.Material) and material.law is not None
    on_stress, margin = rng.random() < 0.25, rng.uniform(1.02, 1.5)
    shares = [-np.ones(len(model.members)), np.ones(len(model.members)), *rng.choice([-1, 1], (2, len(model.members)))]
    solved = (solve(model, dict(zip(model.members, 1 + material.scatter * share, strict=True))) for share in shares)
    standing = [one for one in itertools.takewhile(bool, solved) if one is not None]

    kinds = {
        "member.*.stress_outer@*" if member.is_beam else f"member.{name}.stress"
        for name, member in model.members.items()
    }
    limited = sorted(kinds) if on_stress else [quantity]
    rough = ddbound.analyze(model, quantities=limited, time_limit=TIME_LIMIT, work_limit=1 if on_stress else None)
    allowed = margin * max(
        abs(end or 0.0) for b in rough.bounds for end in (b.attained if on_stress else (b.lower, b.upper))
    )
    model = replace(model, limits={"limit": Limit(limited, max_abs=allowed)})
    first, second = (_analyze(replace(model, second_order=order)) for order in (False, True))

    reached = [one.stress if on_stress else abs(one.values[quantity]) for one in standing]
    stands = len(standing) == len(shares)
    sound = (
        stands and max(reached) <= allowed and max(one.strain for one in standing) <= np.asarray(material.law)[-1, 0]
    )
    bound, miss = second.bounds[0], None
    if bound.lower is not None and bound.upper is not None:
        values = [one.values[quantity] for one in standing]
        miss = max((max(bound.lower - v, v - bound.upper, 0) / abs(v) for v in values), default=0) if stands else np.inf
    outcome = Outcome(bool(sound), stands, first.verdict or "", second.verdict or "", miss, bound.gap)
    ratio = first.critical_load_ratio or np.inf
    print(
        f"{seed:3} {layout:14} ratio {ratio:6.2f} used {max(reached, default=0) / allowed:5.2f} {outcome}", flush=True
    )
    for result in (first, second):
        if sound and result.verdict == "open":
            print("       ", result.verdicts[0].reason)
    return outcome


def _analyze(model: Model) -> Result:
    return ddbound.analyze(model, time_limit=TIME_LIMIT, gap=0.05 if len(model.limits["limit"].quantity) > 1 else 1e-3)


def study(seeds: range) -> Iterator[str]:
    outcomes = [examine(seed) for seed in seeds]
    rows = []
    for label, sound in (("Sound", True), ("Fails", False)):
        group = [one for one in outcomes if one.sound == sound]
        counts = (Counter(getattr(one, order) for one in group) for order in ("first", "second"))
        rows.append([label, len(group), *(f"{n['holds']}, {n['open']}, {n['broken']}" for n in counts)])
    orders = (f"{order} order: holds, open, broken" for order in ("First", "Second"))
    yield from table(["By OpenSees", "Structures", *orders], rows)
    misses = [one.miss for one in outcomes if one.miss is not None]
    gaps = [one.gap for one in outcomes if one.gap is not None]
    yield (
        f"\nBounds in second order were proved for {len(misses)} of the {sum(one.stands for one in outcomes)} "
        f"structures that stand. OpenSees lies outside {np.count_nonzero(misses)} of them, by at most\n"
        f"{100 * max(misses):.1f} %. They are wider than attained by {100 * np.median(gaps):.1f} % in the median, "
        f"{100 * np.quantile(gaps, 0.9):.0f} % at the ninth decile and {100 * max(gaps):.0f} % at most."
    )


def cost() -> Iterator[list[str]]:
    model = planar_frame()
    ddbound.analyze(replace(model, second_order=True), time_limit=2)  # loads the compiled code
    for label, factor in zip(("Elastic", "At five times the yield strain"), model.load_factors, strict=True):
        sways, seconds = [], []
        for second_order in (False, True):
            started = time.process_time()
            [bound] = ddbound.analyze(replace(model, second_order=second_order), load_factors=[factor]).bounds
            seconds.append(time.process_time() - started)
            sways.append(f"{bound.lower:.1f} to {bound.upper:.1f}")
        yield [label, *sways, f"{100 * (bound.gap or 0):.1f} %", f"{seconds[1] / seconds[0]:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["study", "cost"])
    parser.add_argument("--structures", type=int, default=120)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first structure")
    arguments = parser.parse_args()
    if arguments.what == "cost":
        headings = ["Frame", "Sway in first order, mm", "In second order", "Wider than attained"]
        publish("frames", "cost", table([*headings, "Time, over that in first order"], cost(), labels=3))
    else:
        publish("frames", "study", study(range(arguments.first, arguments.first + arguments.structures)))


if __name__ == "__main__":
    main()
