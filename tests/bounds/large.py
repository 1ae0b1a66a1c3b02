"""Sends tiny problems down the paths of large structures, where enumeration can still judge them."""

from ddbound.bounds.presolve import enclosure
from ddbound.bounds.search.local_search import Incumbent
from ddbound.extremes import maximiser, prepared_load


def treat_as_large(monkeypatch):
    """No branching and no MILP: only the work box, the late enclosure, the relaxation and its tightening."""
    for module in (enclosure, prepared_load, maximiser):
        monkeypatch.setattr(module, "FEW_UNDECIDED", -1)
    monkeypatch.setattr(enclosure, "SMALL", 0)
    for name in ("MOST_ENTRIES", "MOST_FOR_SOLVER", "FEW_RAYS"):
        monkeypatch.setattr(maximiser, name, -1)


def find_no_states(monkeypatch):
    """A known state would expose a wrong bound and have it withdrawn. Without one, the proofs stand alone."""
    monkeypatch.setattr(Incumbent, "take", lambda self, state: None)
