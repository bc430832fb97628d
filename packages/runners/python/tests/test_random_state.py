import random

import pytest
from shimmy_runner.patches import Patches
from shimmy_runner.random_state import RandomState


@pytest.fixture(params=["random", "numpy.random"])
def generator(request):
    return pytest.importorskip(request.param)


@pytest.fixture
def state(generator, monkeypatch):
    # `undo` leaves the wrapper of `seed` in place, so monkeypatch removes it.
    monkeypatch.setattr(generator, "seed", generator.seed)
    monkeypatch.setattr(random, "seed", random.seed)
    patches = Patches()
    yield RandomState(patches)
    patches.undo()


def test_a_draw_without_a_seed_is_noticed_even_after_a_later_seed(generator, state):
    assert state.find_used_unseeded() is None
    generator.random()
    generator.seed(1)
    assert state.find_used_unseeded() == generator.__name__


@pytest.mark.parametrize("seed", [0, 7])
def test_a_draw_after_a_seed_is_repeatable(generator, state, seed):
    generator.seed(**{"a" if generator is random else "seed": seed})
    generator.random()
    assert state.find_used_unseeded() is None


@pytest.mark.parametrize("args", [(), (None,)])
def test_seeding_from_the_system_makes_a_generator_unseeded_again(generator, state, args):
    generator.seed(1)
    generator.seed(*args)
    assert state.find_used_unseeded() is None
    generator.random()
    assert state.find_used_unseeded() == generator.__name__
