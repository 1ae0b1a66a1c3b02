"""The guarantee on the response of a structure, in figures and in words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ddbound.errors import InputError
from ddbound.material.statistics.guarantee import Guarantee
from ddbound.material.statistics.nouns import STRUCTURE, Nouns
from ddbound.material.statistics.stock import Stock, lots_drawn, trials_of
from ddbound.material.statistics.trials import Trials
from ddbound.material.words import counted, listed, percent, round_down, some_names

SEPARATE_SIDES = "Tension and compression were tested on different specimens, and are assumed to vary independently."


@dataclass(frozen=True)
class ResponseClaim:
    """What the specimens of these materials support. `remarks` are the sentences that end the statement.

    Where a method takes `short`, that is the number of specimens in the bands whose curves end too soon for the load.
    """

    stocks: Mapping[str, Stock]
    guarantee: Guarantee
    remarks: Sequence[str] = ()
    nouns: Nouns = STRUCTURE

    def spare(self) -> int:
        """How many more specimens the bands may leave out. A reliability that is out of reach is an error."""
        asked, trials = self.guarantee, trials_of(self.stocks)
        if asked.reliability is None:
            return 0
        if not trials.reach(asked.reliability, asked.confidence):
            raise InputError(f"too few specimens: {self._shortfall(asked.reliability, trials)}")
        return trials.spare(asked.reliability, asked.confidence)

    def reliabilities(self, short: int = 0) -> tuple[float | None, float | None]:
        """Of a bound, and of one end or a verdict, or None where the specimens support none."""
        asked, trials = self.guarantee, trials_of(self.stocks, short)
        both, one = round_down(trials.both_ends(asked.confidence)), round_down(trials.one_end(asked.confidence))
        if asked.reliability is not None and trials.reach(asked.reliability, asked.confidence):
            both = float(asked.reliability)
        # Chance decides how many are short. The figure for both ends has the room for that, and the other has not.
        return both or None, (both if short else max(one, both)) or None

    def entry(self, short: int = 0) -> dict[str, Any]:
        """The entry `guarantee` of a result."""
        asked, trials, (both, one) = self.guarantee, trials_of(self.stocks, short), self.reliabilities(short)
        return {
            "reliability": both,
            "one_sided_reliability": one,
            "confidence": float(asked.confidence) if one else None,
            "calibration": asked.calibration,
            "scope": "response",
            "seed": int(asked.seed),
            "lowered": asked.reliability is not None and both != asked.reliability,
            "trials": trials.count,
            "missed": min(trials.missed, trials.count),
            "statement": self.statement(short),
        }

    def at_loads(self, shorts: Sequence[tuple[str, int]]) -> dict[str, Any]:
        """The same, from the label and the `short` of each load. Its figures are those of the worst load."""
        least, most = (extreme(short for _, short in shorts) for extreme in (min, max))
        entry = self.entry(most)
        if self.reliabilities(least) != self.reliabilities(most):
            worse = [label for label, short in shorts if self.reliabilities(short) != self.reliabilities(least)]
            both, _ = self.reliabilities(most)
            outcome = f"both figures below fall to {percent(both)}" if both else "no probability is claimed"
            entry["statement"] = (
                f"At {some_names(worse)}, {self._cause(most)}, so {outcome} there. At the other loads: "
                f"{self.statement(least)}"
            )
        if entry["lowered"] and (asked := self.guarantee.reliability):
            entry["statement"] = f"The reliability of {percent(asked)} is not reached. {entry['statement']}"
        return entry

    def statement(self, short: int = 0) -> str:
        both, one = self.reliabilities(short)
        if one is None:
            return " ".join([self._nothing(short), *self.remarks])
        sentences = [self._claim(both, one), self._lots(), self._own_lots(short), self._left_out()]
        if short:
            sentences.append(f"The figures are lowered because {self._cause(short)}.")
        if any(stock.has_separate_sides for stock in self.stocks.values()):
            sentences.append(SEPARATE_SIDES)
        return " ".join(filter(None, [*sentences, *self.remarks]))

    def _claim(self, both: float | None, one: float) -> str:
        start = f"With {percent(self.guarantee.confidence)} confidence, a new {self.nouns.whole}"
        verdict = f"keeps all the limits with probability at least {percent(one)} if the verdict is that they hold"
        if both is None:
            return f"{start} {verdict}; the specimens are too few for a claim about both ends of a bound."
        return f"{start} responds within any one bound with probability at least {percent(both)}, and {verdict}."

    def _lots(self) -> str:
        stocks = self.stocks
        if len(stocks) > 1:
            lots = listed([f"{counted(stock.lots, 'lot')} of {name}" for name, stock in stocks.items()])
            tested = "its specimens"
        else:
            [stock] = stocks.values()
            lots, tested = counted(stock.lots, "lot"), f"the {counted(len(stock.records), 'specimen')}"
        if sum(stock.lots for stock in stocks.values()) == 1:
            return (
                f"This assumes that the tested material comes from one lot, so that all its {self.nouns.part}s follow "
                f"one curve, and that this curve and {tested} are independent draws from one population."
            )
        return (
            f"This assumes {lots}, that the {self.nouns.part}s of a lot follow one curve, and that the lots of a "
            f"material and {tested} are independent draws from one population."
        )

    def _own_lots(self, short: int) -> str:
        if all(stock.members <= stock.lots for stock in self.stocks.values()):
            return ""
        apart = {name: replace(stock, lots=max(stock.members, stock.lots)) for name, stock in self.stocks.items()}
        both, one = ResponseClaim(apart, replace(self.guarantee, reliability=None)).reliabilities(short)
        start = "If every member were a lot of its own,"
        if one is None:
            return f"{start} the specimens would be too few for any claim."
        return f"{start} the figures would be {percent(both) if both else 'none'} and {percent(one)}."

    def _left_out(self) -> str:
        names = [record.name for stock in self.stocks.values() for record in stock.records if record.left_out]
        if not names:
            return ""
        # A reliability that is set fixes the number that may be missed, whatever is then left out.
        unset = replace(self, guarantee=replace(self.guarantee, reliability=None))
        is_set = self.reliabilities() != unset.reliabilities()
        proviso = "" if is_set else ", if that number was settled before the tests were seen"
        return f"The figures allow for leaving out {counted(len(names), 'specimen')} ({some_names(names)}){proviso}."

    def _nothing(self, short: int) -> str:
        name, lots = self._scarcest()
        trials = trials_of(self.stocks)
        cause = f" for {counted(lots, 'lot')}" * (lots > 1) + f" with {trials.missed:,} left out" * (trials.missed > 0)
        if trials.missed < trials.count:
            return f"No probability is claimed, because {self._cause(short)}. {self.nouns.in_bands}"
        return (
            f"No probability is claimed: the {counted(self.stocks[name].count, 'specimen')}{self._of(name)} are too "
            f"few{cause}. {self.nouns.in_bands}"
        )

    def _shortfall(self, reliability: float, trials: Trials) -> str:
        confidence, (name, lots) = self.guarantee.confidence, self._scarcest()
        needed, given = lots * trials.needed(reliability, confidence), self.stocks[name].count
        price = f" for {lots:,} lots" * (lots > 1) + f" with {trials.missed:,} left out" * (trials.missed > 0)
        sides = " on each side" if self.stocks[name].has_separate_sides else ""
        highest = round_down(trials.both_ends(confidence))
        return (
            f"a bound with {percent(reliability)} reliability and {percent(confidence)} confidence{price} takes "
            f"{counted(needed, 'specimen')}{self._of(name)}{sides}, and the {given:,} given support "
            f"{f'at most {percent(highest)}' if highest else 'none'}. Add specimens, lower the reliability, or leave "
            "it unset to get the highest that the data support."
        )

    def _scarcest(self) -> tuple[str, int]:
        """The material that makes the fewest trial structures, and the lots that it must supply."""
        return min(lots_drawn(self.stocks).items(), key=lambda drawn: self.stocks[drawn[0]].count / drawn[1])

    def _of(self, name: str) -> str:
        return f" of {name}" if len(self.stocks) > 1 else ""

    def _cause(self, short: int) -> str:
        return f"the load may strain {self.nouns.part}s beyond the end of {counted(short, 'tested curve')}"
