"""`ddbound example NAME DIR`: write a bundled model and its data."""

import argparse
import shlex
from pathlib import Path

from ddbound.errors import InputError
from ddbound.examples import EXAMPLES, example_files
from ddbound.files import write_atomically


def configure(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "examples, all with made-up data:\n" + "\n".join(f"  {n:13}{text}" for n, text in EXAMPLES.items())
    parser.add_argument("name", metavar="NAME", help=", ".join(EXAMPLES))
    parser.add_argument("folder", metavar="DIR", type=Path, help="where to write it; made if need be")
    parser.add_argument("--force", action="store_true", help="replace files that differ from the example's")


def execute(arguments: argparse.Namespace) -> None:
    folder: Path = arguments.folder
    files = example_files(arguments.name)
    changed = [name for name, content in files.items() if _differs(folder / name, content)]
    if changed and not arguments.force:
        raise InputError(
            f"{folder} already has its own {', '.join(changed)}, so nothing was written. "
            "Choose another folder, or add --force to overwrite."
        )
    for name, content in files.items():
        write_atomically(folder / name, content)
    meshes = [name for name in files if name.endswith(".inp")]
    data = len(files) - len(meshes) - 1
    print(f"Wrote {', '.join(['model.toml', *meshes])} and {data} data file{'s' * (data != 1)} to {folder}. Next:")
    print(f"  ddbound run {shlex.quote(str(folder / 'model.toml'))}")


def _differs(path: Path, content: bytes) -> bool:
    try:
        return path.stat().st_size != len(content) or path.read_bytes() != content
    except (FileNotFoundError, NotADirectoryError):
        return False
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Choose another folder.") from None
