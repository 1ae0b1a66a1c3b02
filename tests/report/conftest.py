import dataclasses

import numpy as np
import pytest

import ddbound
from ddbound.examples import example_files, example_model

AWKWARD = ("<script>document.title='run'</script>", r"$\frac{$ and $x$", "=1+1", "_柱\x1b[2J")


@pytest.fixture(scope="session")
def truss():
    quantities = ["node.12.uy", "member.*.stress"]
    return ddbound.analyze(example_model("truss"), quantities=quantities, load_factors=[0.25, 0.5])


@pytest.fixture(scope="session")
def every_status(truss):
    """One bound of each kind, at the load factors 1 to 6."""
    first = truss.bounds[0]
    nothing = {"lower": None, "upper": None, "attained": (None, None), "gap": None}
    stateless = {"states": (None, None), "residuals": (None, None)}
    changes = [
        {"lower": -2.0, "upper": -1.0, "attained": (-2.0, -1.0), "reference": -1.5},
        {"status": "bounded", "lower": -5.0, "upper": -1.0, "attained": (-4.0, -2.0), "reference": -3.0, "gap": 1.0},
        {"status": "bounded", "reference": None, **nothing, **stateless},
        {"status": "unbounded", "lower": None, "upper": -3.0, "attained": (None, -3.0), "reference": -6.0},
        {"lower": -9.0, "upper": -7.0, "attained": (-9.0, -7.0), "reference": -8.0, "extrapolated": True},
        {"status": "infeasible", "reference": None, **nothing, **stateless},
    ]
    bounds = [dataclasses.replace(first, load_factor=float(n), **change) for n, change in enumerate(changes, start=1)]
    return dataclasses.replace(truss, bounds=tuple(bounds), warnings=("mind the <gap>",))


@pytest.fixture(scope="session")
def awkward():
    """A chain of bars whose nodes, members, materials and quantities have names that look like markup."""
    strain = np.linspace(-0.01, 0.01, 60)
    material = ddbound.Material(strain=strain, stress=1000 * strain + np.random.default_rng(0).normal(0, 0.1, 60))
    names = ["wall", *AWKWARD]
    model = ddbound.Model(
        nodes={name: (1000.0 * n, 0.0) for n, name in enumerate(names)},
        members={name: ddbound.Member((names[n], name), name, 100.0) for n, name in enumerate(AWKWARD)},
        materials=dict.fromkeys(AWKWARD, material),
        supports={name: ["uy"] for name in AWKWARD} | {"wall": ["ux", "uy"]},
        loads={AWKWARD[-1]: {"fx": 300.0}},
        quantities=["member.*.strain", *(ddbound.LinearQuantity(n, {f"node.{n}.ux": 1}, unit=n) for n in AWKWARD)],
    )
    return ddbound.analyze(model)


@pytest.fixture
def model_file(tmp_path):
    for name, content in example_files("truss").items():
        (tmp_path / name).write_bytes(content)
    return str(tmp_path / "model.toml")
