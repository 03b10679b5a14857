import numpy as np
import pytest

from dsim.device.grading import graded_spaces


@pytest.mark.parametrize("seed", range(4))
def test_any_request_fills_its_width_and_keeps_its_cap(seed):
    chance = np.random.default_rng(seed)
    for _ in range(50):
        first, other = 10 ** chance.uniform(-2.5, 0.3, 2)
        ratio, cap = chance.choice([1, 1.05, 1.5, 4]), first * chance.choice([1, 2, 30])
        capped = graded_spaces(1, ratio, first, largest=cap)
        for spaces in capped, graded_spaces(1, ratio, first), graded_spaces(1, ratio, first, other):
            assert spaces.sum() == pytest.approx(1, rel=1e-9)
            assert spaces.min() > 0
        assert capped.max() <= cap * (1 + 1e-6)


def test_the_far_end_mirrors_the_near_one():
    near, far = graded_spaces(2, 1.5, first=0.01), graded_spaces(2, 1.5, last=0.01)
    assert near[0] == 0.01
    assert far.tolist() == near[::-1].tolist()
    assert near[1:] / near[:-1] == pytest.approx(near[1] / near[0])
