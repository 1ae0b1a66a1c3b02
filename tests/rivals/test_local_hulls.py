import itertools

import numpy as np
import pytest

from tests.rivals.helpers import LENGTH, bars_side_by_side, bilinear_data, only


def chord(strain, stress, level):
    """The least and the largest strain in the hull at this stress, from every pair of data."""
    cuts = [
        np.interp(level, [stress[i], stress[j]], [strain[i], strain[j]])
        for i, j in itertools.permutations(range(len(strain)), 2)
        if stress[i] <= level <= stress[j]
    ]
    return LENGTH * min(cuts), LENGTH * max(cuts)


@pytest.mark.parametrize("seed", range(4))
def test_one_bar_against_all_pairs_of_data(seed):
    strain, stress = bilinear_data(seed)
    model = bars_side_by_side(strain, stress, [100], 150)
    lowest, highest = chord(strain, stress, 1.5)
    whole, local = (only("local-hulls", model, neighbourhood=share) for share in (1, 0.1))
    assert [whole.lower, whole.upper] == pytest.approx([lowest, highest], rel=1e-6)
    assert lowest - 1e-6 <= local.lower < local.upper <= highest + 1e-6
    assert local.width < whole.width / 2
    assert (local.kind, local.status) == ("local estimate", "converged")


def test_search_walks_to_the_ends_of_a_plateau():
    """No hull of a tenth of the data spans the plateau, so it takes many steps."""
    strain = np.repeat(np.linspace(1e-3, 5e-3, 41), 2)
    found = only("local-hulls", bars_side_by_side(strain, np.tile([1.9, 2.1], 41), [100], 200))
    assert [found.lower, found.upper] == pytest.approx([1, 5])


def test_two_bars_between_parallel_lines():
    strain = np.repeat(np.linspace(-5e-3, 5e-3, 101), 2)
    model = bars_side_by_side(strain, 1000 * strain + np.tile([-0.1, 0.1], 101), [100, 300], 1000, (0, 2e-3))
    found = only("local-hulls", model)
    assert [found.lower, found.upper] == pytest.approx([0.9, 1.1])


def test_hulls_widen_across_a_gap_in_the_data():
    strain = np.concatenate([np.linspace(0, 1e-3, 20), np.linspace(4e-3, 5e-3, 20)])
    found = only("local-hulls", bars_side_by_side(strain, 1000 * strain, [100], 150))
    assert (found.status, found.lower, found.upper) == ("widened", pytest.approx(1.5), pytest.approx(1.5))


def test_running_out_of_time_is_not_taken_for_an_answer():
    assert only("local-hulls", bars_side_by_side(*bilinear_data(0), [100], 150), time_limit=1e-9).status == "stopped"


def test_load_beyond_the_data():
    found = only("local-hulls", bars_side_by_side(*bilinear_data(0), [100], 900))
    assert (found.status, found.lower, found.upper) == ("not found", None, None)
