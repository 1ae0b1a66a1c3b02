"""`python -m paper_figures`: draw all the figures, or those named."""

import argparse
import csv
import io
import sys
import time
from collections.abc import Sequence
from pathlib import Path

import matplotlib

import paper_figures
from paper_figures.canvas import LOOK, Drawing, write_whole
from paper_figures.catalogue import FIGURES

FORMATS = ("pdf", "png", "csv")
DPI = 130


def file_content(drawing: Drawing, kind: str) -> bytes:
    if kind == "csv":
        text = io.StringIO()
        writer = csv.DictWriter(text, list(dict.fromkeys(key for row in drawing.rows for key in row)))
        writer.writeheader()
        writer.writerows(drawing.rows)
        return text.getvalue().encode()
    image = io.BytesIO()
    # Without a date, the same numbers give the same file.
    drawing.figure.savefig(image, format=kind, dpi=DPI, metadata={"CreationDate": None} if kind == "pdf" else None)
    return image.getvalue()


def _say(message: str) -> None:
    print(f"paper_figures: {message}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m paper_figures",
        description=paper_figures.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", metavar="FIGURE", nargs="*", help="a name, or a number in the paper (all)")
    parser.add_argument("--out", metavar="DIR", type=Path, default=Path("figures"), help="where to write (figures)")
    parser.add_argument("--format", choices=FORMATS, action="append", help="only this kind of file; can be repeated")
    parser.add_argument("--list", action="store_true", help="list the figures and draw none")
    arguments = parser.parse_args(argv)
    known = {key: entry for entry in FIGURES for key in (entry.name, entry.stem, str(entry.number or entry.name))}
    if unknown := [name for name in arguments.names if name not in known]:
        parser.error(f"unknown figure {unknown[0]!r}. Choose from: {', '.join(entry.name for entry in FIGURES)}.")
    unfinished = []
    try:
        for entry in dict.fromkeys(known[name] for name in arguments.names) or FIGURES:
            if arguments.list:
                print(f"{entry.number or '':>2}  {entry.name:<22} {entry.summary}")
                continue
            start = time.perf_counter()
            with matplotlib.rc_context(LOOK):
                drawing = entry.draw()
                for kind in arguments.format or FORMATS:
                    write_whole(arguments.out / f"{entry.stem}.{kind}", file_content(drawing, kind))
            print(f"{arguments.out / entry.stem}  {time.perf_counter() - start:.1f} s", flush=True)
            for reason in drawing.unfinished:
                _say(f"{entry.stem} is unfinished: {reason}.")
            if drawing.unfinished:
                unfinished.append(entry.stem)
    except OSError as error:
        _say(f"error: cannot write to {arguments.out}: {error.strerror}. Choose another folder with --out.")
        return 2
    except KeyboardInterrupt:
        _say("interrupted")
        return 1
    if not arguments.list:
        print("The data are seeded and synthetic: the figures match the paper's in kind, not point for point.")
    if unfinished:
        _say(f"error: unfinished figures: {', '.join(unfinished)}.")
    return 1 if unfinished else 0


if __name__ == "__main__":
    sys.exit(main())
