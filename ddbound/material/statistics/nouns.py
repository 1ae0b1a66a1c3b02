"""What a statement calls the thing that is analysed."""

from typing import NamedTuple


class Nouns(NamedTuple):
    """Each `part` of the `whole` follows one curve. A `draw` is what counts as one sample of its material."""

    whole: str
    part: str
    draw: str

    @property
    def in_bands(self) -> str:
        return f"The bounds hold whenever every {self.part} is in its band."


STRUCTURE = Nouns("structure", "member", "material point")
BODY = Nouns("body", "material point", "lot")
