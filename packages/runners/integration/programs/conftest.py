import contextlib
import shutil
import tempfile
from pathlib import Path

import pytest
from callers import Caller


@contextlib.contextmanager
def _resources():
    with contextlib.ExitStack() as stack:

        def make_folder(parent=None):
            # Unlike pytest's own temporary folders, this one can be given to another user.
            path = tempfile.mkdtemp(prefix="shimmy-test-", dir=parent)
            stack.callback(shutil.rmtree, path)
            return Path(path).resolve()

        def start_caller(user=None, root=None, **options):
            caller = Caller(root or make_folder(), user, **options)
            stack.callback(caller.stop)
            return caller

        stack.make_folder, stack.start_caller = make_folder, start_caller
        yield stack


@pytest.fixture
def resources():
    """Makes folders and callers, which are removed after the test."""
    with _resources() as stack:
        yield stack


@pytest.fixture(scope="module")
def shared_resources():
    with _resources() as stack:
        yield stack
