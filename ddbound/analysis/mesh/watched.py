"""The quantities by which meshes are compared."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from ddbound.arrays import Floats
from ddbound.structure import LinearQuantity, Model, Structure, asked_quantities, split_quantity
from ddbound.structure.model.axes import FORCE_ALONG, TRANSLATIONS
from ddbound.structure.model.fibres import SIDES

# An error is measured against the value itself, but at least against these shares of the largest value of the same
# component, and of the largest displacement or force of any kind.
OF_COMPONENT, OF_KIND = 0.2, 0.02
OF_PEAK_STRAIN = 2.0  # and that of a strain against this multiple of the largest, for it converges more slowly
OF_A_FIBRE = re.compile(r"\.(stress|strain)_(top|bottom|left|right|outer|part)")
AT_A_STATION = re.compile(r"@(?!(\*|0|0\.5|1)\+?\s*$)")


def asked_for(model: Model, of_fibres: bool) -> list[str | LinearQuantity]:
    """The quantities asked for that name a fibre, or those that do not."""
    return [one for one in asked_quantities(model) if any(map(OF_A_FIBRE.search, _terms(one))) == of_fibres]


def names_a_station(quantity: str | LinearQuantity) -> bool:
    """Whether it has a fibre at a share of the length where another mesh may have no station."""
    return any(OF_A_FIBRE.search(term) and AT_A_STATION.search(term) for term in _terms(quantity))


def members_with_fibres(model: Model, quantities: Sequence[str | LinearQuantity]) -> set[str]:
    """Those whose fibres these quantities name."""
    terms = [term.strip() for one in quantities for term in _terms(one) if OF_A_FIBRE.search(term)]
    names = {name for kind, name, _ in filter(None, map(split_quantity, terms)) if kind == "member"}
    return set(model.members) if "*" in names else names


def _terms(quantity: str | LinearQuantity) -> Collection[str]:
    return [quantity] if isinstance(quantity, str) else quantity.terms


def watched_quantities(model: Model, structure: Structure, yielding: Collection[str]) -> list[str]:
    """Those whose reference values must converge. Fibres are costly, and count only if one is asked for."""
    names = [f"node.{node}.{part}" for node, part in structure.dofs if part in FORCE_ALONG]
    names += [f"reaction.{node}.{FORCE_ALONG[part]}" for node, part in structure.fixed_dofs]
    moments = ["moment"] if model.dimension == 2 else ["moment_y", "moment_z"]
    sides = ["top", "bottom"] if model.dimension == 2 else [side for side in SIDES if "_" in side]
    if not asked_for(model, of_fibres=True):
        sides = []
    for name in sorted(yielding):
        at_stations = ("start", "mid", "end") if (model.members[name].stations or 1) % 2 else ("start", "end")
        names += [f"member.{name}.{part}_mid" for part in TRANSLATIONS[model.dimension]]
        names += [f"member.{name}.{moment}_{place}" for moment in moments for place in ("start", "mid", "end")]
        names += [f"member.{name}.strain_{side}_{place}" for side in sides for place in at_stations]
    return names


def sizes_of(model: Model, watched: Sequence[str], values: Floats) -> Floats:
    """What the error of each value is measured against."""
    components = np.array([name.rpartition(".")[2].partition("_")[0] for name in watched])
    is_strain = components == "strain"
    kinds = np.select([is_strain, np.isin(components, list(FORCE_ALONG))], ["strain", "motion"], "force")
    length = max(map(model.length, model.members))
    levers = np.array([{"r": length, "m": 1 / length}.get(component[0], 1.0) for component in components])
    sizes = abs(values) * levers
    for groups, share in ((components, OF_COMPONENT), (kinds, OF_KIND)):
        for group in np.unique(groups):
            sizes[groups == group] = np.maximum(sizes[groups == group], share * sizes[groups == group].max())
    return np.where(is_strain, OF_PEAK_STRAIN * sizes[is_strain].max(initial=0), sizes / levers)
