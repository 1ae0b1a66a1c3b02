import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from ddbound.solvers.settings import BACK_ENDS
from ddbound.solvers.solver import Solver
from ddbound.solvers.workers import ONE_THREAD

# The processes that run the tests inherit this. With a thread for each core in each of them, they crowd each other out.
os.environ.update(ONE_THREAD)
gc.set_threshold(50_000)  # Numba and Hypothesis keep so many objects that frequent collections are slow

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Tests that are asked for by name run even if they are slow. The mutations of the guards rely on that."""
    if config.option.markexpr == "not slow" and all("::" in argument for argument in config.args):
        config.option.markexpr = ""


@pytest.fixture
def shared():
    """The folder of reference cases and laboratory files beside the checkout, where there is one."""
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("no ../shared")
    return folder


@pytest.fixture(scope="session")
def solvers():
    """One solver for each back end. Their processes serve all tests, since starting one takes longer than a solve."""
    running = {name: Solver(name) for name in BACK_ENDS}
    yield running
    for solver in running.values():
        solver.close()
