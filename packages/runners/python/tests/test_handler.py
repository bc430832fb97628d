import pytest
from shimmy_runner.errors import METHOD_NOT_FOUND, NO_HEALTHCHECK, RunnerError
from shimmy_runner.event_loop import EventLoop
from shimmy_runner.handler import Handler

# The keys are not in the order of the function's parameters.
REQUEST = {"params": {"n": 1}, "answer": "teacher", "response": "student"}
EVALUATE = "def evaluation_function(*args): return {'is_correct': False, 'args': args}\n"


@pytest.fixture
def load(write):
    return lambda source, files=(), **config: Handler(
        {"file": write({"evaluation.py": source, **dict(files)}), **config}, EventLoop()
    )


def error_of(handler, method):
    with pytest.raises(RunnerError) as raised:
        handler.call(method, REQUEST)
    return raised.value


def test_the_function_gets_the_response_then_the_answer_then_the_params(load):
    assert load(EVALUATE).call("eval", REQUEST) == {"is_correct": False, "args": ("student", "teacher", {"n": 1})}


def test_a_named_function_is_used_instead_of_the_default_one(load):
    assert load(EVALUATE + "def grade(*_): return True", name="grade").call("eval", REQUEST) == {"is_correct": True}


@pytest.mark.parametrize("extra", ["", "grade = True", "def chat_function(request): pass"])
def test_nothing_stands_in_for_a_named_function_that_is_missing(load, extra):
    with pytest.raises(RunnerError, match="evaluation.py has no function named grade; it defines evaluation_function"):
        load(EVALUATE + extra, name="grade")


@pytest.mark.parametrize("body", ["pass", "yield True"])
def test_a_function_that_returns_no_result_gives_no_mark(load, body):
    assert "must return" in str(error_of(load(f"def evaluation_function(*_): {body}"), "eval"))


def test_a_chat_handler_marks_nothing(load):
    handler = load("def chat_function(request): return request")
    assert handler.call("chat", REQUEST) == REQUEST
    assert handler.call("chat/health", {}) == {"capabilities": {"supportsChat": True}}
    assert error_of(handler, "eval").code == METHOD_NOT_FOUND


@pytest.mark.parametrize("method", ["chat", "evaluation_function", "evaluate"])
def test_other_methods_are_not_found(load, method):
    assert error_of(load(EVALUATE), method).code == METHOD_NOT_FOUND


@pytest.mark.parametrize(
    ("own", "files", "expected"),
    [
        ("", {}, {"preview": "student"}),
        ("", {"preview.py": ""}, {"preview": "student"}),
        ("", {"preview.py": "def preview_function(*args): return args"}, ("student", {"n": 1})),
        ("def preview_function(*args): return args", {"preview.py": "1 / 0"}, ("student", {"n": 1})),
    ],
)
def test_a_preview_never_gets_the_answer(load, own, files, expected):
    assert load(EVALUATE + own, files).call("preview", REQUEST) == expected


@pytest.mark.parametrize("source", ["1 / 0", "raise SystemExit"])
def test_a_broken_preview_file_fails_only_previews(load, source):
    handler = load(EVALUATE, {"preview.py": source})
    assert "preview.py cannot be imported" in str(error_of(handler, "preview"))
    assert handler.call("eval", REQUEST)["is_correct"] is False


def test_the_handlers_own_health_functions_are_used(load):
    handler = load(EVALUATE + "def healthcheck_function(): return 'ill'\ndef chat_health_function(): return 'down'")
    assert (handler.call("healthcheck", {}), handler.call("chat/health", {})) == ("ill", "down")


@pytest.mark.parametrize("files", [{}, {"test_marks.py": ""}])
def test_without_a_healthcheck_the_error_says_whether_there_are_tests(load, files):
    error = error_of(load(EVALUATE, files), "healthcheck")
    assert (error.code, error.data["hasTestFiles"]) == (NO_HEALTHCHECK, bool(files))
