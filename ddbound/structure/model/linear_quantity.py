"""A quantity that the user puts together."""

from collections.abc import Mapping
from dataclasses import dataclass

from ddbound.checks import number, wrong


@dataclass(frozen=True)
class LinearQuantity:
    """A weighted sum of quantities, such as the drift between two floors.

    The sum is bounded as a whole, which is tighter than adding the bounds of its terms.

    Parameters
    ----------
    name : str
        What the result calls it.
    terms : mapping of str to float
        The coefficient of each quantity. A name with ``*`` stands for the sum of all its matches.
    constant : float, default 0
        Added to the sum.
    unit : str, optional
        Only a label. By default it is the unit that all terms share, if they do.

    Examples
    --------
    >>> LinearQuantity("drift", {"node.2.ux": 1, "node.1.ux": -1}).terms
    {'node.2.ux': 1.0, 'node.1.ux': -1.0}
    """

    name: str
    terms: Mapping[str, float]
    constant: float = 0.0
    unit: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise wrong("the name of a quantity", "some text", self.name)
        where = f"quantity {self.name!r}"
        if not isinstance(self.terms, Mapping) or not self.terms or not all(isinstance(t, str) for t in self.terms):
            raise wrong(f"{where}: terms", 'a table such as {"node.2.ux": 1, "node.1.ux": -1}', self.terms)
        if not isinstance(self.unit, str | None):
            raise wrong(f"{where}: unit", "text", self.unit)
        terms = {term: number(factor, f"{where}: the coefficient of {term}") for term, factor in self.terms.items()}
        object.__setattr__(self, "terms", terms)
        object.__setattr__(self, "constant", number(self.constant, f"{where}: constant"))
