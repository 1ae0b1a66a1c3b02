"""The differential campaigns of tests/bounds: `python -m benchmarks.campaign {enumerated,stopped} COUNT`."""

import argparse
import ast
import subprocess
import sys

from benchmarks.pages import publish

MODULES = {"enumerated": "tests.bounds.campaign", "stopped": "tests.bounds.stopped_campaign"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=MODULES)
    parser.add_argument("count", type=int, help="of the problems")
    arguments = parser.parse_args()
    command = [sys.executable, "-m", MODULES[arguments.part], str(arguments.count)]
    run = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    remarks, start, summary = run.stdout.rpartition(f"\n{arguments.count} problems: ")
    if not start:
        sys.exit(f"{run.stdout}The campaign did not finish.")
    print(remarks)
    tally, *lines = summary.splitlines()
    kinds = ", ".join(f"{count} {kind}" for kind, count in ast.literal_eval(tally).items())
    publish("campaign", arguments.part, [f"Of the {arguments.count} problems: {kinds}.", *lines])
    sys.exit(run.returncode)


if __name__ == "__main__":
    main()
