"""The arguments of run_program, and which failures are the student's."""

import os
import signal
import sys

import pytest
from callers import USERS, python
from shimmy_eval import ProgramError, run_program


def test_files_are_text_or_bytes_in_any_subfolder():
    files = {"a.txt": "é\r\n", "./data//b.bin": b"\xff\n", "run.sh": "#!/bin/sh\ncat a.txt data/b.bin"}
    assert run_program(["./run.sh"], files=files).stdout == "é\r\n\ufffd\n"


def test_half_a_surrogate_pair_is_the_students_error():
    assert run_program([sys.executable, "main.py"], files={"main.py": "x = '\ud800'"}).status == "error"


def test_arguments_reach_the_program_unchanged():
    assert run_program(["printf", "%s|", "$HOME; *", "", "é"]).stdout == "$HOME; *||é|"


def test_large_input_neither_blocks_nor_has_to_be_read():
    text = "0123456789" * 100_000
    assert run_program(["cat"], stdin=text.encode()).stdout == text
    assert run_program(["true"], stdin=text).status == "ok"


def test_the_folder_is_home_and_is_new_for_each_run():
    first, second = (run_program(["sh", "-c", 'ls; touch left; echo "$PWD $HOME $TMPDIR"']).stdout for _ in range(2))
    assert len(set(first.split())) == len(set(second.split())) == 1
    assert first != second and not os.path.exists(first.split()[0])


def test_a_given_folder_is_created_and_kept(tmp_path):
    run_program(["sh", "-c", "echo 42 > kept"], folder=tmp_path / "new")
    assert run_program(["cat", "kept"], folder=tmp_path / "new").stdout == "42\n"


@pytest.mark.parametrize("user", USERS)
def test_files_replace_whatever_an_earlier_run_left(resources, user):
    caller = resources.start_caller(user)
    folder = str(caller.temporary / "kept")
    script = "mkdir -p a/x locked; touch b c; chmod 0 a c locked"
    assert caller.run(["sh", "-c", script], folder=folder).status == "ok"
    files = {"a": "1", "b/file": "2", "c": "3", "locked/file": "4"}
    assert caller.run(["cat", *files], folder=folder, files=files).stdout == "1234"


@pytest.mark.parametrize("name", ["../escaped", "a/../../escaped", "{}/escaped", "link/escaped", "", ".", "a/", "a\0"])
def test_a_name_that_leads_outside_is_an_error(tmp_path, name):
    (tmp_path / "run").mkdir()
    (tmp_path / "run/link").symlink_to(tmp_path)
    with pytest.raises(ProgramError):
        run_program(["true"], folder=tmp_path / "run", files={name.format(tmp_path): "x"})
    assert not (tmp_path / "escaped").exists()


def test_a_file_replaces_a_link_and_not_its_target(tmp_path):
    (tmp_path / "run").mkdir()
    (tmp_path / "target").write_text("old")
    (tmp_path / "run/link").symlink_to(tmp_path / "target")
    assert run_program(["cat", "link"], folder=tmp_path / "run", files={"link": "new"}).stdout == "new"
    assert (tmp_path / "target").read_text() == "old"


def test_the_functions_own_folder_cannot_be_the_programs(tmp_path, monkeypatch):
    (tmp_path / "function").mkdir()
    monkeypatch.chdir(tmp_path / "function")
    for folder in (".", ".."):
        with pytest.raises(ProgramError, match="would expose"):
            run_program(["true"], folder=folder)


@pytest.mark.parametrize(
    ("command", "files", "exit_code"),
    [("./a.out", {}, 127), ("build/a.out", {}, 127), ("./a.out", {"a.out": "text"}, 126), ("./a", {"a/b": ""}, 126)],
)
def test_a_program_that_the_build_did_not_make_is_a_status(command, files, exit_code):
    result = run_program([command], files=files)
    assert (result.status, result.exit_code) == ("error", exit_code)
    assert command in result.stderr


@pytest.mark.parametrize(
    ("command", "options", "message"),
    [
        (["no-such-compiler"], {}, "not installed"),
        (["/usr/bin/no-such-compiler"], {}, "No such file"),
        ("echo 1", {}, "list of arguments"),
        ([], {}, "list of arguments"),
        (["echo", 1], {}, "must be text"),
        (["echo", "x" * 200_000], {}, "too long"),
        (["true"], {"env": {"A=B": "c"}}, "could not be started"),
        (["true"], {"stdin": None}, "text or bytes"),
        (["true"], {"files": {"main.py": 42}}, "text or bytes"),
        (["true"], {"readable": "/srv"}, "list of paths"),
        (["true"], {"readable": ["no-such-data"]}, "does not exist"),
        (["true"], {"folder": __file__}, "could not be prepared"),
        (["true"], {"time_limit": "1"}, "positive number"),
        (["true"], {"time_limit": float("nan")}, "positive number"),
        (["true"], {"memory_limit": 0}, "positive number"),
    ],
)
def test_other_failures_raise_and_leave_run_program_working(command, options, message):
    with pytest.raises(ProgramError, match=message) as caught:
        run_program(command, **options)
    assert not isinstance(caught.value, ValueError)
    assert run_program(["true"]).status == "ok"


def test_a_program_outside_the_systems_folders_must_be_readable(tmp_path):
    tool = tmp_path / "tool"
    tool.write_text("#!/bin/sh\necho ran")
    tool.chmod(0o755)
    with pytest.raises(ProgramError, match="add its installation to `readable`"):
        run_program([tool])
    assert run_program([tool], readable=[tool]).stdout == "ran\n"


def test_a_path_object_on_sys_path_is_hidden_like_any_other_entry(tmp_path, monkeypatch):
    (tmp_path / "modules").mkdir()
    monkeypatch.setattr(sys, "path", [*sys.path, tmp_path / "modules"])
    assert "Permission denied" in run_program(["ls", tmp_path / "modules"], readable=[tmp_path]).stderr


def test_an_unknown_isolation_setting_is_an_error(monkeypatch):
    monkeypatch.setenv("FUNCTION_PROGRAM_ISOLATION", "besteffort")
    with pytest.raises(ProgramError, match="must be required or best-effort"):
        run_program(["true"])


def test_the_callers_signal_settings_do_not_reach_the_program(resources):
    caller = resources.start_caller()
    caller.execute("""
        import signal
        for number in (signal.SIGCHLD, signal.SIGTERM): signal.signal(number, signal.SIG_IGN)
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGCHLD, signal.SIGUSR1])
    """)
    for number in (signal.SIGTERM, signal.SIGUSR1, signal.SIGPIPE):
        assert caller.run(["sh", "-c", f"kill -{number:d} $$"]).exit_code == -number


def test_a_bad_address_fails_only_the_programs_call():
    code = "import ctypes; libc = ctypes.CDLL(None); print([libc.chmod(ctypes.c_long(n), 0) for n in (1, -1, 0)])"
    assert run_program(python(code)).stdout == "[-1, -1, -1]\n"
