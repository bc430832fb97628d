import json
import os
import py_compile

import pytest
from processes import run_script


@pytest.fixture
def track(folder):
    """Runs code under the tracker. Returns its output, and the reported actions with their relative paths."""

    def run(code):
        report = folder / "report"
        report.touch()
        output = run_script("file_tracker.py", code, {"SHIMMY_FILE_REPORT": str(report)})
        records = [json.loads(line) for line in report.read_text().splitlines()]
        assert records[0] == ["start"]
        inside = [record for record in records[1:] if record == ["spawn"] or record[1].startswith(str(folder))]
        return output, [(action, *(os.path.relpath(path) for path in rest[:1])) for action, *rest in inside]

    return run


def test_reports_each_way_to_use_a_file(track, write):
    write({"answers": "", "old": "", "script": "", "data/x": "", "site-packages/library": ""})
    _, actions = track("""
        import os, subprocess, sys
        open("answers").close()
        open("out", "w").close()
        os.rename("old", "new")
        os.listdir("data")
        open("site-packages/library").close()
        subprocess.run([sys.executable, "-S", "script"])
    """)
    assert {("read", "answers"), ("write", "out"), ("write", "new"), ("list", "data"), ("spawn",)} <= set(actions)
    assert ("read", "script") in actions or os.name == "nt"  # On Windows, the command line is one string.
    assert {("write", "answers"), ("read", "out"), ("list", ".")}.isdisjoint(actions)
    assert not [action for action in actions if "library" in action[-1]]


def test_a_file_is_reported_again_only_after_it_changes(track, write):
    write({"answers": "1"})
    _, actions = track("""
        open("answers").close()
        open("answers").close()
        with open("answers", "a") as file:
            file.write("2")
        open("answers").close()
    """)
    assert actions == [("read", "answers"), ("write", "answers"), ("read", "answers")]


def test_reports_the_files_that_would_provide_a_missing_module(track):
    _, actions = track("""
        import importlib.util, os, sys
        sys.path.insert(0, os.getcwd())
        importlib.util.find_spec("absent")
    """)
    assert {("read", "absent.py"), ("read", os.path.join("absent", "__init__.py"))} <= set(actions)


def test_an_edit_within_the_same_second_is_not_hidden_by_cached_bytecode(track, write):
    second = 1_700_000_000
    source = write({"marks.py": "print('old')"})
    os.utime(source, (second, second))
    cache = py_compile.compile(source, invalidation_mode=py_compile.PycInvalidationMode.TIMESTAMP)
    os.utime(cache, (second, second))
    write({"marks.py": "print('new')"})
    os.utime(source, (second, second + 0.5))
    output, actions = track("import marks")
    assert output == "new\n"
    assert ("read", "marks.py") in actions


def test_the_handler_works_without_the_report_file(folder):
    env = {"SHIMMY_FILE_REPORT": str(folder / "absent")}
    assert run_script("file_tracker.py", "open('out', 'w').close(); print('done')", env) == "done\n"
