import importlib
import sys
import types

import pytest
from shimmy_runner.patches import Patches


@pytest.fixture
def patches():
    patches = Patches()
    yield patches
    patches.undo()


def doubled(original, *args, **kwargs):
    return 2 * original(*args, **kwargs)


def test_undo_restores_the_original_and_disables_copies_of_the_wrapper(patches):
    owner = types.SimpleNamespace(round=round)
    patches.wrap(owner, "round", doubled)
    patches.wrap(owner, "round", doubled)
    copy = owner.round
    assert copy(1.26, ndigits=1) == 5.2
    patches.undo()
    assert owner.round is round
    assert copy(1.26, ndigits=1) == 1.3
    assert patches not in sys.meta_path


def test_undo_keeps_the_handlers_own_replacement(patches):
    owner = types.SimpleNamespace(function=len)
    patches.wrap(owner, "function", doubled)
    owner.function = abs
    patches.undo()
    assert owner.function is abs


def test_a_wrapper_that_is_not_restored_keeps_its_identity(patches):
    owner = types.SimpleNamespace(function=len)
    patches.wrap(owner, "function", doubled, restore=False)
    wrapper = owner.function
    patches.undo()
    assert owner.function is wrapper
    assert wrapper("abc") == 3


def test_a_wrapper_becomes_a_method_only_if_the_original_would(patches):
    class Owner:
        builtin = len

        def method(self, text):
            return len(text)

    for name in ("builtin", "method", "absent"):
        patches.wrap(Owner, name, doubled)
    assert (Owner().builtin("abc"), Owner().method("abc")) == (6, 6)
    assert not hasattr(Owner, "absent")


def test_a_callback_runs_once_the_module_is_complete(patches, write, folder):
    write({"library.py": "value = 1"})
    sys.path.insert(0, str(folder))
    seen = []
    patches.when_imported("library", lambda module: seen.append(("early", module.value)))
    assert seen == []
    importlib.reload(importlib.import_module("library"))
    patches.when_imported("library", lambda module: seen.append(("late", module.value)))
    assert seen == [("early", 1), ("late", 1)]
