"""Why a stage stopped."""

from enum import IntEnum

from ddbound.bounds.budget import Budget


class Ending(IntEnum):
    """Of several endings, as on two sides, the greatest counts."""

    FINISHED = 0  # it has done all that it can, or the bounds are narrow enough
    STALLED = 1  # more of it would gain too little
    LIMIT = 2  # its share of the time or the work is used up

    def within(self, budget: Budget) -> "Ending":
        return Ending.LIMIT if budget.exhausted else self
