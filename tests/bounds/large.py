"""Sends tiny problems down the paths of large structures, where enumeration can still judge them."""

from ddbound.bounds.search.local_search import Incumbent
from ddbound.bounds.settings import Settings

# No branching and no MILP: only the work box, the late enclosure, the relaxation and its tightening.
AS_IF_LARGE = Settings(few_points=0, few_undecided=-1, few_rays=-1, most_entries=-1, most_for_solver=-1)


def find_no_states(monkeypatch):
    """A known state would expose a wrong bound and have it withdrawn. Without one, the proofs stand alone."""
    monkeypatch.setattr(Incumbent, "take", lambda self, state: None)
