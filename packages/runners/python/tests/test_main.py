import base64
import json
import zlib

import pytest
from processes import run_script
from shimmy_runner.errors import FUNCTION_ERROR, INVALID_SUBMISSION, METHOD_NOT_FOUND


def test_nothing_is_marked_before_the_handler_is_loaded(start_runner):
    runner = start_runner()
    assert runner.result("shimmy/ping") == {}
    assert runner.mark("1")["error"]["code"] == METHOD_NOT_FOUND


def test_a_handler_whose_import_failed_marks_nothing(start_runner):
    runner = start_runner("def evaluation_function(*_): return True\nraise ValueError('no model')")
    assert runner.call("shimmy/load")["error"]["message"] == "ValueError: no model"
    assert runner.mark("1")["error"]["code"] == METHOD_NOT_FOUND


def test_a_failing_call_gives_only_an_error_and_leaves_the_runner_working(start_runner):
    runner = start_runner("def throw(error): raise error").load()
    for expression, code in [
        ("int('x')", INVALID_SUBMISSION),
        ("sys.exit(0)", FUNCTION_ERROR),
        ("throw(KeyboardInterrupt)", FUNCTION_ERROR),
        ("float('nan')", FUNCTION_ERROR),
        ("sys.stdout.close() or 1 / 0", FUNCTION_ERROR),
    ]:
        reply = runner.mark(expression)
        assert (reply["error"]["code"], "result" in reply) == (code, False)
        assert runner.value_of("1") == 1


def test_a_traceback_starts_in_the_handler(start_runner):
    assert "evaluation.py" in start_runner().load().mark("1 / 0")["error"]["traceback"].splitlines()[1]


@pytest.mark.parametrize("params", [b'{"id":9}', b'{"id":9', b"[" * 100_000], ids=["valid", "invalid", "deep"])
def test_a_reply_has_the_calls_id_whatever_the_params_hold(start_runner, params):
    runner = start_runner().load()
    runner.send(b'{"id":7,"method":"eval","params":[{"response":"1","answer":"","params":%s}]}' % params)
    assert runner.receive()["id"] == 7


def test_values_reach_the_function_unchanged(start_runner):
    runner = start_runner().load()
    answer = '[9007199254740993, 1.0, "1", true, null, "é😀"]'
    runner.send(
        f'{{"id":7,"method":"eval","params":[{{"response":"repr(answer)","answer":{answer},"params":{{}}}}]}}'.encode()
    )
    assert runner.receive()["result"]["value"] == "[9007199254740993, 1.0, '1', True, None, 'é😀']"


def test_printing_any_text_succeeds(start_runner, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    runner = start_runner().load()
    runner.value_of(r"print('é\ud800')")
    assert runner.read_log() == "é\\ud800\n"


def test_the_handler_gets_its_own_arguments(start_runner, folder):
    assert start_runner(args=["--fast"]).load().value_of("sys.argv") == [str(folder / "evaluation.py"), "--fast"]


def test_the_bootstrap_ignores_the_working_directory_and_hides_its_variable(write):
    write({"json.py": "raise SystemExit('imported from the working directory')"})
    main = "import os\ndef main(config): print(config['name'], 'SHIMMY_RUNNER' in os.environ)"
    config = json.dumps({"modules": [["shimmy_runner.main", main]], "name": "grade"})
    packed = base64.b64encode(zlib.compress(config.encode())).decode()
    assert run_script("bootstrap.py", env={"SHIMMY_RUNNER": packed}) == "grade False\n"
