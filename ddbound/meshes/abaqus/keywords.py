"""What becomes of the keywords that do not describe the mesh: each is refused, or named in a note."""

from ddbound.meshes.abaqus.cards import Card


def _keywords(titles: str) -> frozenset[str]:
    return frozenset("".join(title.split()) for title in titles.split(","))


# Without these the body would be another one.
_REFUSED = {
    _keywords(
        "TIE, CONTACT, CONTACT PAIR, EMBEDDED ELEMENT, SHELL TO SOLID COUPLING, FASTENER, CYCLIC SYMMETRY MODEL"
    ): "joins surfaces, which ddbound cannot do. Mesh the parts with shared nodes, or remove it to leave them apart.",
    _keywords(
        "NGEN, NFILL, NCOPY, NMAP, ELGEN, ELCOPY, IMPERFECTION, IMPORT, SYMMETRIC MODEL GENERATION, ADJUST"
    ): "makes or moves nodes or elements, which ddbound does not do. Export a deck that lists them all as they are.",
}
_READ = _keywords("NODE, ELEMENT, NSET, ELSET, SURFACE, SYSTEM, ASSEMBLY, END ASSEMBLY, HEADING, PREPRINT")
_READ |= _keywords("PART, END PART, INSTANCE, END INSTANCE, END STEP")
_OUTPUT = ("PRINT", "FILE", "OUTPUT", "RESTART")
_IGNORED = {
    _keywords(
        "EQUATION, MPC, RIGID BODY, COUPLING, KINEMATIC, DISTRIBUTING, KINEMATIC COUPLING, DISTRIBUTING COUPLING, "
        "PRE-TENSION SECTION, MODEL CHANGE, FOUNDATION"
    ): "The deck's constraints are ignored ({}). Every element deforms, and only the model's supports hold its nodes.",
    _keywords(
        "BOUNDARY, CLOAD, DLOAD, DSLOAD, TEMPERATURE, INITIAL CONDITIONS, AMPLITUDE, CFLUX, DFLUX, FILM, RADIATE"
    ): "The deck's boundary conditions and loads are ignored ({}). Only those of the model act.",
    _keywords(
        "TRANSFORM, ORIENTATION"
    ): "The deck's local axes are ignored ({}). Supports, loads and results are in the global axes.",
    _keywords(
        "MATERIAL, ELASTIC, PLASTIC, DENSITY, EXPANSION, HYPERELASTIC, CREEP, DEFORMATION PLASTICITY, USER MATERIAL, "
        "CONDUCTIVITY, SPECIFIC HEAT, DAMPING, SOLID SECTION, NODAL THICKNESS"
    ): "The deck's materials and sections are ignored ({}). The model gives the materials and any thickness.",
    _keywords(
        "STEP, STATIC, DYNAMIC, FREQUENCY, BUCKLE, VISCO, HEAT TRANSFER, MODAL DYNAMIC, STEADY STATE DYNAMICS, "
        "COUPLED TEMPERATURE-DISPLACEMENT, CONTROLS"
    ): "The deck's steps are ignored ({}). The analysis is static, at the model's load factors.",
}
_OTHER = "These keywords of the deck are ignored too: {}."


def check_keywords(cards: list[Card]) -> list[str]:
    """The notes on what is ignored."""
    found: dict[str, dict[str, str]] = {note: {} for note in (*_IGNORED.values(), _OTHER)}
    for card in cards:
        for keywords, reason in _REFUSED.items():
            if card.keyword in keywords:
                raise card.line.error(f"{card.title} {reason}")
        if card.keyword not in _READ and not card.keyword.endswith(_OUTPUT):
            note = next((note for keywords, note in _IGNORED.items() if card.keyword in keywords), _OTHER)
            found[note].setdefault(card.keyword, card.title[:40])
    return [note.format(", ".join(titles.values())) for note, titles in found.items() if titles]
