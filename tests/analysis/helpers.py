"""One beam of a bilinear steel."""

import ddbound
from ddbound.structure import Member, Model, Section

E, YIELD, HARDENING, LENGTH = 2e5, 350.0, 4000.0, 2000.0
KNEE = YIELD / E
LAW = [[0, 0], [KNEE, YIELD], [0.1, YIELD + HARDENING * (0.1 - KNEE)]]
CLAMP = ["ux", "uy", "rz"]
H, B = 100.0, 50.0
AREA, INERTIA, YIELD_MOMENT = B * H, B * H**3 / 12, YIELD * B * H**2 / 6
FIBRES, MODES = {"section": "flat"}, {"area": AREA, "inertia": INERTIA}


def steel(scatter=0.03):
    return ddbound.Material(law=LAW, mirror=True, scatter=scatter)


def cantilever(member, material=None, **keys):
    usual = {
        "nodes": {"wall": (0, 0), "tip": (LENGTH, 0)},
        "members": {"arm": Member(**{"nodes": ("wall", "tip"), "material": "steel", **member})},
        "materials": {"steel": material or steel()},
        "sections": {"flat": Section("rectangle", h=H, b=B)},
        "supports": {"wall": CLAMP},
        "loads": {"tip": {"fy": -YIELD_MOMENT / LENGTH}},  # so the load factor is the multiple of first yield
        "quantities": ["node.tip.uy"],
    }
    return Model(**usual | keys)


def analyze(model, **keys):
    return ddbound.analyze(model, **{"work_limit": 1, **keys})


def says(result, words):
    return [warning for warning in result.warnings if words in warning]
