"""The examples that are kept as files."""

from pathlib import Path

from ddbound.checks import suggest
from ddbound.errors import InputError
from ddbound.modelfile import load_model
from ddbound.structure import Model

EXAMPLES = {
    "truss": "the paper's planar truss of 29 bars",
    "frame": "the paper's planar frame of 12 beams",
    "cable-strut": "the paper's prestressed cable-strut structure, in 3D with two materials",
    "space-frame": "a three-storey space frame with braces, hinges and a settling support",
    "portal": "a steel portal frame of fibre beams, from specimens to a verdict under dead and wind loads",
    "specimens": "an aluminium truss, with one test-machine file for each of 45 specimens",
    "plate": "a meshed steel plate with a hole, from specimens to a verdict past yield",
}


def example_model(name: str) -> Model:
    """Load a bundled model. All their data are made up.

    Parameters
    ----------
    name : {"truss", "frame", "cable-strut", "space-frame", "portal", "specimens", "plate"}
        The first three are the structures of Kanno's paper. ``ddbound example --help`` describes them all.

    Returns
    -------
    Model

    Examples
    --------
    >>> example_model("frame")
    <Model in 2D: 8 nodes, 12 members>
    """
    return load_model(_folder(name) / "model.toml")


def example_files(name: str) -> dict[str, bytes]:
    """The model file and the data files of an example, by file name."""
    return {path.name: path.read_bytes() for path in sorted(_folder(name).iterdir()) if path.is_file()}


def _folder(name: str) -> Path:
    if not isinstance(name, str) or name not in EXAMPLES:
        raise InputError(f"unknown example {name!r}. {suggest(name, EXAMPLES)}")
    return Path(__file__).parent / name
