"""How the data of our own examples were made up. No real test stands behind them.

`python -m ddbound.examples.made_up` writes the files again.
"""

from pathlib import Path

import numpy as np

from ddbound.examples.plate_mesh import plate_deck
from ddbound.files import write_atomically

SPECIMENS = 45
BATCHES = (254, 262, 271)  # the mean proof stress of each, in MPa
POINTS = 400


def specimen_file(number: int, rng: np.random.Generator) -> str:
    """A tensile test of an aluminium alloy as a machine would export it: yield, hardening, necking, fracture."""
    modulus, proof, area = rng.normal(69_000, 1700), rng.normal(BATCHES[number % 3], 4), rng.normal(28.27, 0.05)
    law = np.linspace(0, 1.25 * proof, 2000)
    strain = np.concatenate([np.arange(0, 0.006, 2e-4), np.arange(0.006, 0.02, 7e-4), np.arange(0.02, 0.111, 0.01)])
    strain[1:] += rng.normal(0, 3e-6, len(strain) - 1)
    stress = np.interp(strain, law / modulus + 0.002 * (law / proof) ** 18, law)  # Ramberg-Osgood
    stress += rng.normal(0, 0.3, len(strain)) - 6e4 * np.maximum(strain - 0.08, 0) ** 2
    stress[[0, -1]] = 0.0, 2.0  # the load cell is zeroed, and the specimen breaks
    rows = [
        f"{e / 2.5e-4:.1f},{s * area / 1000:.4f},{100 * e:.4f},{s:.2f}" for e, s in zip(strain, stress, strict=True)
    ]
    header = [f"Specimen,A{number:02}", "Material,Aluminium alloy (made-up data)", f"Area,{area:.2f},mm2", ""]
    return "\n".join([*header, "Time,Force,Strain,Stress", "s,kN,%,MPa", *rows, ""])


def steel_file(number: int, rng: np.random.Generator) -> str:
    """A tensile test of a cold-formed steel, up to 3 % strain: a rounded knee, and then steady hardening."""
    modulus, proof, hardening = rng.normal(205_000, 2000), rng.normal(375, 5), rng.normal(3000, 100)
    strain = np.concatenate([np.arange(0, 0.004, 2e-4), np.arange(0.004, 0.0301, 2e-3)])
    elastic = (modulus - hardening) * strain
    stress = elastic / (1 + (elastic / proof) ** 8) ** (1 / 8) + hardening * strain
    stress[1:] += rng.normal(0, 0.2, len(strain) - 1)
    header = [f"Specimen,S{number:02}", "Material,Steel (made-up data)", "", "Strain,Stress", "%,MPa"]
    return "\n".join([*header, *(f"{100 * e:.2f},{s:.2f}" for e, s in zip(strain, stress, strict=True)), ""])


def point_file(modulus: float, knee: float, noise: float, rng: np.random.Generator) -> str:
    """Independent points around a law that keeps 30 % of its stiffness past the stress `knee`."""
    strain = np.sort(rng.uniform(-3, 3, POINTS)) * knee / modulus
    stress = 0.3 * modulus * strain + 0.7 * np.clip(modulus * strain, -knee, knee) + rng.normal(0, noise, POINTS)
    return "strain [-],stress [MPa]\n" + "".join(f"{e:.7f},{s:.2f}\n" for e, s in zip(strain, stress, strict=True))


def write_data(folder: Path) -> None:
    rng = np.random.default_rng(0)
    for number in range(1, SPECIMENS + 1):
        write_atomically(folder / "specimens" / f"specimen-{number:02}.csv", specimen_file(number, rng))
    write_atomically(folder / "space-frame" / "alloy.csv", point_file(70_000, 80, 0.5, rng))
    write_atomically(folder / "space-frame" / "alloy-shear.csv", point_file(26_000, 46, 0.3, rng))
    for example in ("portal", "plate"):
        for number in range(1, SPECIMENS + 1):
            write_atomically(folder / example / f"steel-{number:02}.csv", steel_file(number, rng))
    write_atomically(folder / "plate" / "plate.inp", plate_deck())


if __name__ == "__main__":
    write_data(Path(__file__).parent)
