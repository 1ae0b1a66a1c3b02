import dataclasses
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import ddbound
from tests.bounds.helpers import material


@pytest.fixture(scope="module")
def sweep():
    """Two loads that the search settles, and a falling branch that needs the solvers."""
    grid = dataclasses.replace(ddbound.grid_model(4, 2, load_factors=[0.5, 1]), quantities=["member.*.stress"])
    soft = dataclasses.replace(
        ddbound.grid_model(1, 1, load_factors=[0.3]),
        materials={"material": material([-0.004, 0.002, 0.006], [-4, 2, 1.2])},
    )
    return [(model, ddbound.analyze(model)) for model in (grid, soft)]


@pytest.mark.slow
def test_jobs(sweep):
    before = set(psutil.Process().children(recursive=True))
    for model, serial in sweep:
        assert ddbound.analyze(model, jobs=2) == serial
    assert set(psutil.Process().children(recursive=True)) <= before


@pytest.mark.slow
def test_a_job_whose_process_is_killed_is_done_again(sweep):
    model, serial = sweep[0]
    before = set(psutil.Process().children())

    def kill(snapshot, done, total):
        for child in set(psutil.Process().children()) - before if done == 1 else ():
            child.kill()

    assert ddbound.analyze(model, jobs=2, progress=kill) == serial


def test_threads(sweep):
    with ThreadPoolExecutor(3) as executor:
        for model, serial in sweep:
            assert ddbound.analyze(model, executor=executor) == serial


@pytest.mark.slow
def test_a_dask_cluster(sweep):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, distributed.Client(cluster) as client:
        for model, serial in sweep:
            assert ddbound.analyze(model, executor=client.get_executor()) == serial


def test_progress_gives_the_finished_part(sweep):
    model, serial = sweep[0]
    seen = []
    ddbound.analyze(model, progress=lambda snapshot, done, total: seen.append((snapshot(), done, total)))
    assert [done for _, done, _ in seen] == list(range(len(serial.bounds) + 1))
    assert seen[3][0].bounds == serial.bounds[:3] and not seen[3][0].complete
