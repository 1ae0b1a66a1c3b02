"""Sorting the cards of a deck by the instance that they belong to, and placing each instance."""

from dataclasses import dataclass, field

import numpy as np

from ddbound.arrays import Floats
from ddbound.checks import suggest
from ddbound.meshes.abaqus.cards import Card, Line


@dataclass
class Instance:
    """What stands outside all parts is an instance without a name. `placing` has the data of *INSTANCE."""

    name: str
    cards: list[Card] = field(default_factory=list)
    placing: list[Line] = field(default_factory=list)

    def placed(self, points: Floats) -> Floats:
        """First the translation, then the rotation about the line from a to b."""
        from scipy.spatial.transform import Rotation  # slow to load, and models without a mesh do not need it

        for line in self.placing:
            values = line.floats()
            if len(values) <= 3:
                points = points + [*values, 0, 0][:3]
                continue
            a, b, angle = np.array(values[:3]), np.array(values[3:6]), values[-1]
            if len(values) != 7 or (angle and (a == b).all()):
                raise line.error("a rotation needs two different points on its axis, and an angle. Correct the line.")
            if angle:
                points = a + Rotation.from_rotvec(angle * (b - a) / np.linalg.norm(b - a), True).apply(points - a)
        return points


def split_instances(cards: list[Card], notes: list[str]) -> list[Instance]:
    """The one without a name comes last, since its sets may refer to the others."""
    root, parts, used = Instance(""), dict[str, Instance](), set[str]()
    instances: dict[str, Instance] = {}
    current = root
    for card in cards:
        if card.keyword in ("PART", "INSTANCE"):
            current, known = Instance(card.required("NAME")), parts if card.keyword == "PART" else instances
            if known.setdefault(current.name.lower(), current) is not current:
                raise card.line.error(f"{card.title} {current.name} is defined twice. Rename one.")
            if card.keyword == "INSTANCE":
                part = card.required("PART")
                if part.lower() not in parts:
                    raise card.line.error(f"unknown part {part!r}. {suggest(part, (p.name for p in parts.values()))}")
                current.cards, current.placing = list(parts[part.lower()].cards), card.data
                used.add(part.lower())
        elif card.keyword in ("ENDPART", "ENDINSTANCE"):
            current = root
        else:
            current.cards.append(card)
    if len(parts) == 1 and not instances:  # a part that was exported alone
        return [Instance("", [*next(iter(parts.values())).cards, *root.cards])]
    if unused := [part.name for key, part in parts.items() if key not in used]:
        notes.append(f"Parts that have no instance are left out: {', '.join(unused)}.")
    return [*instances.values(), root]
