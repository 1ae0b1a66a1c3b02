"""How much a piece of work may cost, in time and in steps."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, field


class WorkClock:
    """time.monotonic, less the time that Numba spent on compiling and loading. That must not use up a time limit."""

    paused = 0.0

    @staticmethod
    def now() -> float:
        return time.monotonic() - WorkClock.paused


@dataclass(eq=False)
class StepCounter:
    steps: float = 0.0


@dataclass(frozen=True, eq=False)
class Budget:
    """Work ends at the time `end` of the WorkClock, or when the counter reaches `last_step`.

    A step is one node of a branch and bound, or one factorisation of the stiffness matrix with its solves.
    Counting steps gives the same answer on a fast machine and on a slow one.
    """

    end: float = math.inf
    last_step: float = math.inf
    counter: StepCounter = field(default_factory=StepCounter)

    @staticmethod
    def of(seconds: float = math.inf, steps: float = math.inf) -> Budget:
        """A budget that starts now."""
        return Budget(WorkClock.now() + seconds, steps)

    @property
    def seconds_left(self) -> float:
        return self.end - WorkClock.now()

    @property
    def deadline(self) -> float:
        """On the clock of time.monotonic."""
        return self.end + WorkClock.paused

    @property
    def steps_left(self) -> float:
        return self.last_step - self.counter.steps

    @property
    def exhausted(self) -> bool:
        return self.steps_left <= 0 or self.seconds_left <= 0

    def spend(self, steps: float = 1) -> None:
        self.counter.steps += steps

    def share(self, share: float) -> Budget:
        """A part of what is left. Its steps are spent from this budget too."""
        end = WorkClock.now() + share * self.seconds_left
        return Budget(end, self.counter.steps + share * self.steps_left, self.counter)

    def at_most(self, steps: float) -> Budget:
        return Budget(self.end, min(self.last_step, self.counter.steps + steps), self.counter)
