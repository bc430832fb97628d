import random
import tempfile

import pytest
from shimmy_runner.authors_code import AuthorsCode
from shimmy_runner.loader import import_handler
from shimmy_runner.patches import Patches
from shimmy_runner.random_state import RandomState
from shimmy_runner.unique_values import UniqueValues

IMPORTS = "import os, random, secrets, tempfile, threading, uuid\n"


@pytest.fixture
def reason_for(write, folder, monkeypatch):
    """Imports a handler, runs a warm-up, and returns the reason why forking would be unsafe."""
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(random, "seed", random.seed)
    patches = Patches()

    def inspect(on_import="", on_warm_up="pass", files=()):
        file = write({"evaluation.py": f"{IMPORTS}{on_import}\ndef warm_up(): {on_warm_up}", **dict(files)})
        unique_values = UniqueValues(AuthorsCode({"file": file}), patches, RandomState(patches))
        handler = import_handler(file, None)
        unique_values.end_import()
        handler.warm_up()
        return unique_values.find_unsafe_reason()

    yield inspect
    patches.undo()


@pytest.mark.parametrize(
    ("source", "what"),
    [
        ("os.getpid()", "its process id"),
        ("from os import getpid; getpid()", "its process id"),
        ("threading.get_native_id()", "its thread id"),
        ("os.urandom(4)", "random bytes"),
        ("secrets.token_hex()", "random bytes"),
        ("random.SystemRandom().random()", "random bytes"),
        ("uuid.uuid4()", "a UUID"),
        ("random.Random()", "a random generator without a seed"),
        ("tempfile.mktemp()", "a temporary name"),
        ("tempfile.NamedTemporaryFile().close()", "a temporary name"),
    ],
)
def test_a_unique_value_in_the_import_is_unsafe(reason_for, source, what):
    assert reason_for(source) == f"the import asks for {what} (evaluation.py, line 2)"


def test_a_random_draw_in_the_import_is_unsafe(reason_for):
    assert reason_for("random.random()") == "the import draws from random without a seed"


def test_the_authors_other_files_count_too(reason_for):
    reason = reason_for("import helpers", files={"helpers.py": "import os; os.getpid()"})
    assert reason == "the import asks for its process id (helpers.py, line 1)"


@pytest.mark.parametrize(
    ("source", "kind"), [("tempfile.mkdtemp()", "folder"), ("os.close(tempfile.mkstemp()[0])", "file")]
)
def test_a_temporary_path_that_the_warm_up_keeps_is_unsafe(reason_for, source, kind):
    assert reason_for(on_warm_up=source).startswith(f"the handler keeps the temporary {kind} ")


@pytest.mark.parametrize(
    "handler",
    [
        {"on_import": "random.Random(0).random(); random.seed(0); random.random()"},
        {"on_warm_up": "os.getpid(); uuid.uuid4(); random.random(); tempfile.TemporaryDirectory().cleanup()"},
        {
            "on_import": "import sys; sys.path.append(os.path.abspath('site-packages')); import library",
            "files": {"site-packages/library.py": "import os; os.getpid()"},
        },
    ],
    ids=["seeded", "made in each call", "made by a library"],
)
def test_other_values_are_safe(reason_for, handler):
    assert reason_for(**handler) is None
