"""What a guarantee asks of one material, and what to say when its data fall short."""

from dataclasses import dataclass

from ddbound.errors import InputError
from ddbound.material.statistics.guarantee import DEFAULT_RELIABILITY, Guarantee
from ddbound.material.statistics.order import is_enough
from ddbound.material.statistics.plan import Plan
from ddbound.material.words import counted, percent, round_down


@dataclass(frozen=True)
class Target:
    """A guarantee shared between `points` material points and `materials` materials; both are 1 for one member."""

    guarantee: Guarantee
    points: int = 1
    materials: int = 1

    @property
    def overall(self) -> float:
        return float(self.guarantee.reliability or DEFAULT_RELIABILITY)

    @property
    def reliability(self) -> float:
        """For one point: independent points are all in their bands with the product of their reliabilities."""
        return self.overall ** (1 / self.points)

    @property
    def confidence(self) -> float:
        """For one material: δ is shared equally."""
        confidence = float(self.guarantee.confidence)
        return confidence if self.materials == 1 else 1 - (1 - confidence) / self.materials

    def reachable(self, plan: Plan, samples: int) -> float:
        """The reliability to calibrate for: the target, or the highest there is if the target was only the default."""
        count = plan.calibrating(samples)
        if is_enough(count - plan.reserved, count, self.reliability, self.confidence):
            return self.reliability
        highest = plan.highest_reliability(samples, self.confidence)
        if highest == 0 or self.guarantee.reliability is not None:
            raise InputError(f"too few samples: {self.shortfall(plan, samples)} {self._remedy(plan, highest)}")
        return highest if self.points > 1 else round_down(highest)

    def shortfall(self, plan: Plan, samples: int) -> str:
        needed = counted(plan.samples_needed(self.reliability, self.confidence), plan.sample)
        goal = f"{percent(self.overall)} reliability with {percent(self.guarantee.confidence)} confidence"
        if self.points > 1:
            goal += f" for all {self.points:,} material points at once"
        highest = round_down(plan.highest_reliability(samples, self.confidence) ** self.points)
        support = f"at most {percent(highest)}" if highest else "none"
        return (
            f"{goal} takes {needed}, and the {samples:,} given {'supports' if samples == 1 else 'support'} {support}."
        )

    def _remedy(self, plan: Plan, highest: float) -> str:
        if highest > 0:
            return "Add samples, lower the reliability, or leave it unset to get the highest that the data support."
        fewest = next(samples for samples in range(1, 100) if plan.calibrating(samples) > plan.reserved)
        advice = ' These rows do not look like a test curve; if each is a test of its own, set sample = "point".'
        return f"Any band at all takes {counted(fewest, plan.sample)}.{advice if plan.sample == 'specimen' else ''}"
