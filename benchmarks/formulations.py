"""The formulations side by side on the bundled instances: `python -m benchmarks.formulations [--grade GRADE]`."""

import argparse
from collections import defaultdict
from collections.abc import Iterator, Sequence

from benchmarks.pages import publish, table
from ddbound import EncodingRun, compare_encodings
from ddbound.workbench.instances import GRADES
from ddbound.workbench.table import summary

SECONDS = 2
HEADINGS = ["Enclosure", "Formulation", "Variables", "Binaries", "Root gap"]
HEADINGS += ["CBC: solved", "Nodes", "Seconds", "HiGHS: solved", "Nodes", "Seconds"]


def rows(runs: Sequence[EncodingRun]) -> Iterator[list[str]]:
    groups = defaultdict(list)
    for run in sorted(runs, key=lambda run: not run.enclosure):
        groups[run.enclosure, run.formulation].append(run)
    for group in groups.values():
        cbc, highs = (summary([run for run in group if run.solver == solver]) for solver in ("cbc", "highs"))
        cells = [cbc["enclosure"], f"`{cbc['formulation']}`", cbc["variables"], cbc["binaries"], cbc["root gap"]]
        yield cells + [solver[key] for solver in (cbc, highs) for key in ("agrees", "nodes", "seconds")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grade", choices=GRADES, action="append", help="may be repeated (all)")
    parser.add_argument("--plot", metavar="FILE", help="also draw the profiles, as in docs/images/profile.png")
    arguments = parser.parse_args()
    comparison = compare_encodings(arguments.grade or list(GRADES), time_limit=SECONDS)
    publish("formulations", "encodings", table(HEADINGS, rows(comparison.runs), labels=2))
    if arguments.plot:
        comparison.profile().savefig(arguments.plot)


if __name__ == "__main__":
    main()
