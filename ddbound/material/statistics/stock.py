"""How many trial structures the specimens of a structure's materials can make."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ddbound.material.specimen_record import SpecimenRecord
from ddbound.material.statistics.trials import Trials


@dataclass(frozen=True)
class Stock:
    """The specimens of one material, those left out included, and the `lots` from which its `members` come."""

    records: Sequence[SpecimenRecord]
    mirror: bool
    lots: int = 1
    members: int = 1

    @property
    def missed(self) -> int:
        return sum(bool(record.left_out) for record in self.records)

    @property
    def count(self) -> int:
        """Without a mirror, a lot takes a specimen for each side that was tested."""
        sides = [sum(record.reach[side] != 0 for record in self.records) for side in (0, 1)]
        return len(self.records) if self.mirror else min(filter(None, sides), default=0)

    @property
    def has_separate_sides(self) -> bool:
        return self.count < len(self.records)


def lots_drawn(stocks: Mapping[str, Stock]) -> dict[str, int]:
    """The lots that each material's specimens must supply: its own, and those of materials that share its tests."""
    pools: list[tuple[set[str], list[str]]] = []
    for name, stock in stocks.items():
        tests, names = {record.fingerprint for record in stock.records}, [name]
        for pool in [pool for pool in pools if pool[0] & tests]:
            pools.remove(pool)
            tests, names = tests | pool[0], names + pool[1]
        pools.append((tests, names))
    return {name: sum(stocks[other].lots for other in names) for _, names in pools for name in names}


def trials_of(stocks: Mapping[str, Stock], short: int = 0) -> Trials:
    """The scarcest material sets their number. Each specimen that is left out or `short` may spoil another one."""
    count = min(stocks[name].count // lots for name, lots in lots_drawn(stocks).items())
    return Trials(count, short + sum(stock.missed for stock in stocks.values()))
