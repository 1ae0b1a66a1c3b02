"""Putting the instances of a deck together into one mesh."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ddbound.arrays import Floats, Ints
from ddbound.errors import InputError
from ddbound.meshes.abaqus.cards import Card, read_cards
from ddbound.meshes.abaqus.geometry import GLOBAL, read_axes, read_elements, read_nodes
from ddbound.meshes.abaqus.instances import Instance, split_instances
from ddbound.meshes.abaqus.keywords import check_keywords
from ddbound.meshes.abaqus.sets import Sets, qualified
from ddbound.meshes.abaqus.surfaces import read_facets
from ddbound.meshes.draft import Block, Draft, NamedSet, Numbering, by_block, distinct, joined, some
from ddbound.meshes.shapes import SHAPES


def read_deck(raw: bytes, path: Path, inputs: dict[str, str]) -> Draft:
    cards = read_cards(raw, path, inputs)
    deck = _Deck(check_keywords(cards))
    for instance in split_instances(cards, deck.notes):
        deck.add(instance)
    return deck.draft()


@dataclass
class _Deck:
    notes: list[str]
    points: list[Floats] = field(default_factory=list)
    node_ids: list[Ints] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    block_cards: list[Card] = field(default_factory=list)
    nodes: Sets = field(default_factory=lambda: Sets("node"))
    elements: Sets = field(default_factory=lambda: Sets("element"))
    surfaces: list[NamedSet] = field(default_factory=list)
    unusable: dict[str, str] = field(default_factory=dict)
    with_section: list[Ints] = field(default_factory=list)

    def add(self, instance: Instance) -> None:
        """CalculiX lets a set stand above its members, so the cards are taken by kind."""
        self._add_nodes(instance)
        self._add_elements(instance)
        name = instance.name
        for card in instance.cards:
            if card.keyword == "ELSET":
                self.elements.add(qualified(name, card.required("ELSET")), self.elements.read(card, name))
        for card in instance.cards:
            if card.keyword == "NSET":
                self.nodes.add(qualified(name, card.required("NSET")), self._node_set(card, name))
            elif card.keyword.endswith("SECTION"):
                key = qualified(name, card.parameters.get("ELSET", "")).lower()
                self.with_section += self.elements.members.get(key, [])
        for card in instance.cards:
            if card.keyword == "SURFACE":
                self._add_surface(card, name)

    def _add_nodes(self, instance: Instance) -> None:
        axes, ids, places, named = GLOBAL, [], [np.zeros((0, 3))], []
        for card in instance.cards:
            if card.keyword == "SYSTEM":
                axes = read_axes(card)
            elif card.keyword == "NODE":
                numbers, points = read_nodes(card, axes)
                ids.append(numbers)
                places.append(points)
                named += [(card.parameters["NSET"], numbers)] if card.parameters.get("NSET") else []
        numbers, points = joined(ids), np.concatenate(places)
        last = np.sort(len(numbers) - 1 - np.unique(numbers[::-1], return_index=True)[1])
        start = sum(map(len, self.node_ids))
        numbering = self.nodes.numberings[instance.name.lower()] = Numbering(numbers[last], "node", start)
        again = np.delete(np.arange(len(numbers)), last)
        moved = again[(points[last][numbering.find(numbers[again]) - start] != points[again]).any(axis=1)]
        if len(moved):
            self.notes.append(f"Nodes that are defined twice are at their last place: {some(numbers[moved])}.")
        self.node_ids.append(numbers[last])
        self.points.append(instance.placed(points[last]))
        for name, members in named:
            self.nodes.add(qualified(instance.name, name), numbering.find(members))

    def _add_elements(self, instance: Instance) -> None:
        first, start = len(self.blocks), sum(len(block.ids) for block in self.blocks)
        numbering, end = self.nodes.numberings[instance.name.lower()], start
        for card in instance.cards:
            if card.keyword == "ELEMENT":
                name = card.parameters.get("ELSET", "")
                # Gmsh writes the triangles and the quadrilaterals of one surface as two blocks.
                patch = name if re.fullmatch(r"Surface\d+", name) else len(self.blocks)
                block = read_elements(card, (instance.name, patch))
                self.blocks.append(replace(block, nodes=numbering.nodes_of(block.ids, block.nodes)))
                self.block_cards.append(card)
                if name:
                    self.elements.add(qualified(instance.name, name), end + np.arange(len(block.ids)))
                end += len(block.ids)
        ids = joined(block.ids for block in self.blocks[first:])
        self.elements.numberings[instance.name.lower()] = Numbering(ids, "element", start)

    def _node_set(self, card: Card, instance: str) -> Ints:
        if "ELSET" not in card.parameters:
            return self.nodes.read(card, instance)
        cells = self.elements.rows(card.parameters["ELSET"], card.parameters.get("INSTANCE", instance), card.line)
        return joined(block.nodes[rows].ravel() for block, rows in by_block(cells, self.blocks))

    def _add_surface(self, card: Card, instance: str) -> None:
        """A faulty surface matters only if the model uses it."""
        name, kind = qualified(instance, card.required("NAME")), card.parameters.get("TYPE", "ELEMENT").upper()
        try:
            if kind not in ("ELEMENT", "NODE") or card.parameters.keys() & {"COMBINE", "CROP"}:
                raise card.line.error("this kind of *SURFACE is not supported. List its faces or its nodes.")
            if kind == "ELEMENT":
                facets = read_facets(card, instance, self.elements, self.blocks)
                self.surfaces.append(NamedSet(name, "surface", facets=facets))
                return
            rows = joined(self.nodes.rows([*line.words(), ""][0], instance, line) for line in card.data)
            if (rows < 0).any():
                raise card.line.error("the surface has a node that is not defined. Correct it.")
            self.surfaces.append(NamedSet(name, "surface", nodes=rows))
        except InputError as error:
            self.unusable[name] = str(error)

    def draft(self) -> Draft:
        self._check_lower_dimensions()
        if incomplete := [*self.nodes.incomplete, *self.elements.incomplete]:
            self.notes.append(f"These sets list numbers that are not defined, which are left out: {some(incomplete)}.")
        # Abaqus/CAE gives a face both its nodes and the elements behind it, under one name. The face is meant.
        sets = [NamedSet(self.nodes.names[key], "nodes", joined(rows)) for key, rows in self.nodes.members.items()]
        sets += self.surfaces
        for key, rows in self.elements.members.items():
            sets.append(NamedSet(self.elements.names[key], "elements", cells=joined(rows)))
        spelling: dict[str, str] = {}
        sets = [replace(one, name=spelling.setdefault(one.name.lower(), one.name)) for one in sets]
        return Draft(np.concatenate(self.points), joined(self.node_ids), self.blocks, sets, self.notes, self.unusable)

    def _check_lower_dimensions(self) -> None:
        """Gmsh marks boundaries with lines and faces that have no section. With one, they would carry load."""
        dimension = max([2, *(SHAPES[block.shape].dimension for block in self.blocks)])
        for block, _ in by_block(distinct(joined(self.with_section)), self.blocks):
            card = self.block_cards[self.blocks.index(block)]
            name, own = card.parameters["TYPE"].upper(), SHAPES[block.shape].dimension
            if own < dimension or name.startswith("M3D"):
                what = "trusses" if own == 1 else "membranes or plane elements within a solid"
                raise card.line.error(
                    f"the {name} elements have a section, so they are {what} that carry load, which a mesh cannot "
                    "hold. Remove them, or only their section if they just mark a boundary."
                )
