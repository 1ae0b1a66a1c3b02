"""The Markdown pages beside the scripts. A script replaces what stands between `<!-- KEY -->` and `<!-- end -->`."""

import shlex
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path, PurePath

FOLDER = Path(__file__).parent
END = "<!-- end -->"


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], labels: int = 1) -> Iterator[str]:
    """The lines of a table. The columns after the first `labels` are aligned to the right."""
    yield f"| {' | '.join(headings)} |"
    yield "|" + "---|" * labels + "--:|" * (len(headings) - labels)
    for cells in rows:
        yield f"| {' | '.join(map(str, cells))} |"


def publish(page: str, key: str, lines: Iterable[str]) -> None:
    """Print the lines as they come. When all have come, write them into the page, under the command that made them."""
    path, start = FOLDER / f"{page}.md", f"<!-- {key} -->\n"
    if start not in path.read_text("utf-8"):
        raise LookupError(f"{path.name} has no place for {key!r}")
    written = [f"From `{_command()}`:", ""]
    for line in lines:
        print(line, flush=True)
        written.append(line)
    print()
    before, _, rest = path.read_text("utf-8").partition(start)
    path.write_text(before + start + "\n".join(written).rstrip() + "\n" + rest[rest.index(END) :], "utf-8")


def short_name(files: str) -> str:
    """What a file, a folder or a glob is called in a table."""
    path = PurePath(files)
    return path.parent.name if "*" in path.name else path.stem


def _command() -> str:
    """Without the folders that lead to the data, which differ from one machine to the next."""
    paths = map(PurePath, sys.argv[1:])
    words = [f"{path.parent.name}/{path.name}".lstrip("/") if "*" in path.name else path.name for path in paths]
    return f"python -m benchmarks.{PurePath(sys.argv[0]).stem} {shlex.join(words)}".rstrip()
