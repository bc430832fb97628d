import os
import sys

import pytest
from shimmy_runner.errors import RunnerError
from shimmy_runner.loader import import_handler, import_sibling


@pytest.mark.parametrize(
    "name",
    [
        "evaluation.py",
        "grade.v2.py",
        "app/evaluation.py",
        "my-function/evaluation.py",
        # These names belong to a built-in module, and to modules that are already imported.
        "time.py",
        "json.py",
        "json/decoder.py",
    ],
)
def test_imports_the_given_file_whatever_its_name(write, name):
    file = write({name: "origin = 'handler'"})
    standard_modules = {name: sys.modules[name] for name in ("time", "json", "json.decoder")}
    assert import_handler(file, None).origin == "handler"
    assert {name: sys.modules[name] for name in standard_modules} == standard_modules


@pytest.mark.parametrize(
    ("name", "decoy"),
    [
        ("evaluation.py", "evaluation/__init__.py"),
        ("app/evaluation.py", "app.py"),
        ("app/evaluation.py", "evaluation.py"),
        ("app/evaluation.py", "installed/app/__init__.py"),
        ("app/evaluation.py", "app/evaluation/__init__.py"),
    ],
)
def test_another_module_of_the_same_name_is_not_imported_instead(write, folder, name, decoy):
    file = write({name: "origin = 'handler'", decoy: "origin = 'decoy'"})
    sys.path.append(str(folder / "installed"))
    assert import_handler(file, None).origin == "handler"


@pytest.mark.parametrize("cwd", [".", "app", "elsewhere"])
def test_a_handler_in_a_package_can_import_its_siblings_in_every_way(write, cwd):
    source = "from . import first\nimport app.second\nimport third\ntotal = first.n + app.second.n + third.n"
    siblings = {"app/first.py": "n = 1", "app/second.py": "n = 2", "app/third.py": "n = 4"}
    file = write({"app/evaluation.py": source, "app/__init__.py": "", "elsewhere/empty": "", **siblings})
    os.chdir(cwd)
    assert import_handler(file, None).total == 7


def test_a_sibling_in_a_package_does_not_hide_a_standard_module(write, monkeypatch):
    monkeypatch.delitem(sys.modules, "colorsys", raising=False)
    file = write({"app/evaluation.py": "from colorsys import rgb_to_hsv", "app/colorsys.py": ""})
    assert import_handler(file, None).rgb_to_hsv(0, 0, 0) == (0, 0, 0)


@pytest.mark.parametrize("prefix", ["", "app/"])
@pytest.mark.parametrize("stem", ["preview", "json"])
def test_a_sibling_comes_from_the_handlers_folder(write, prefix, stem):
    file = write({f"{prefix}evaluation.py": "", f"{prefix}{stem}.py": "origin = 'sibling'"})
    assert import_sibling(import_handler(file, None), stem).origin == "sibling"


def test_imports_a_module_by_name_from_the_working_directory(write):
    write({"app/evaluation.py": "origin = 'handler'"})
    assert import_handler(None, "app.evaluation").origin == "handler"


def test_a_missing_handler_is_told_apart_from_a_missing_dependency(write):
    write({"evaluation.py": "import evaluation_helpers"})
    with pytest.raises(RunnerError, match="there is no file or Python module named absent.evaluation"):
        import_handler(None, "absent.evaluation")
    with pytest.raises(ModuleNotFoundError, match="evaluation_helpers"):
        import_handler(None, "evaluation")
