"""How long a large export takes to read, beside the bare parser: the csv module, or openpyxl."""

import argparse
import csv
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl

from benchmarks.pages import publish
from ddbound.data import Preparation, ReadOptions, Specimen, prepare, read_specimens

LAYOUTS = {  # the header, and a row
    "CSV, 2 columns": ("Strain,Stress (MPa)\n", "{e:.8f},{s:.4f}\n"),
    "semicolons, decimal commas, 5 columns": (
        "Probe;17\nZeit;Weg;Kraft;Dehnung;Spannung\ns;mm;N;-;MPa\n",
        "{t:.3f};{d:.5f};{f:.2f};{e:.8f};{s:.4f}\n",
    ),
    "quoted, 5 columns": (
        "Time,Extension,Load,Strain,Stress\n(s),(mm),(N),(mm/mm),(MPa)\n",
        '"{t:.3f}","{d:.5f}","{f:.2f}","{e:.8f}","{s:.4f}"\n',
    ),
    "spaces, 3 columns": ("# Time (s) Strain Stress (MPa)\n", "{t:10.3f} {e:14.6e} {s:14.6e}\n"),
}


def cpu_seconds(task: Callable[[], object]) -> float:
    start = time.process_time()
    task()
    return time.process_time() - start


def read_and_check(path: Path, truth: Specimen) -> None:
    (specimen,) = read_specimens(path, ReadOptions())
    np.testing.assert_allclose(specimen.strain, truth.strain, atol=1e-7)
    np.testing.assert_allclose(specimen.stress, truth.stress, atol=1e-3)


def split_only(path: Path) -> None:
    """The least that a reader in Python must do: every cell as text, or as openpyxl gives it."""
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path, read_only=True)
        list(book.worksheets[0].values)
        book.close()
    else:
        with path.open(newline="") as file:
            list(csv.reader(file))


def measure(count: int, workbook: bool) -> Iterator[str]:
    strain = np.linspace(0, 0.2, count)
    stress = 400 * np.tanh(500 * strain) + 100 * np.sin(12 * strain)
    truth = Specimen("truth", strain, stress + np.random.default_rng(0).normal(0, 0.2, len(strain)))
    rows = list(zip(truth.strain.tolist(), truth.stress.tolist(), strict=True))

    yield f"| {len(rows):,} rows | MB | CPU seconds | times the bare parser |\n|---|---:|---:|---:|"
    with tempfile.TemporaryDirectory() as folder:
        paths = {}
        for number, (name, (header, row)) in enumerate(LAYOUTS.items()):
            body = "".join(row.format(t=1e4 * e, d=50 * e, f=20 * s, e=e, s=s) for e, s in rows)
            paths[name] = Path(folder, f"{number}.csv")
            paths[name].write_text(header + (body.replace(".", ",") if ";" in row else body))
        if workbook:
            book = openpyxl.Workbook(write_only=True)
            sheet = book.create_sheet()
            for cells in [("Strain", "Stress (MPa)"), *rows]:
                sheet.append(cells)
            paths["XLSX, 2 columns"] = Path(folder, "book.xlsx")
            book.save(paths["XLSX, 2 columns"])
        for name, path in paths.items():
            ours, bare = cpu_seconds(partial(read_and_check, path, truth)), cpu_seconds(partial(split_only, path))
            yield f"| {name} | {path.stat().st_size / 1e6:.0f} | {ours:.1f} | {ours / bare:.1f} |"
    preparing = cpu_seconds(partial(prepare, truth, Preparation(toe=True), True))
    yield f"| preparing the curve, with its toe | | {preparing:.1f} | |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--workbook", action="store_true", help="also XLSX, which is slow to write")
    arguments = parser.parse_args()
    publish("reading", "reading", measure(arguments.rows, arguments.workbook))


if __name__ == "__main__":
    main()
