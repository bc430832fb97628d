import json

import pytest
from shimmy_runner.errors import FUNCTION_ERROR, INVALID_SUBMISSION, RunnerError, to_rpc_error


class Unprintable(Exception):
    def __str__(self):
        raise RuntimeError

    __repr__ = __str__


class EvaluationException(ValueError):
    def __init__(self, **error_dict):
        self.error_dict = error_dict


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (ValueError("not a number"), INVALID_SUBMISSION, "not a number"),
        (UnicodeError(), INVALID_SUBMISSION, "UnicodeError"),
        (KeyError("rtol"), FUNCTION_ERROR, "KeyError: 'rtol'"),
        (TypeError(), FUNCTION_ERROR, "TypeError"),
        (SystemExit(0), FUNCTION_ERROR, "SystemExit: 0"),
        (Unprintable(), FUNCTION_ERROR, "Unprintable"),
        (EvaluationException(message="bad answer"), FUNCTION_ERROR, "bad answer"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_only_a_plain_value_error_blames_the_response(error, code, message):
    rpc_error = to_rpc_error(error)
    assert (rpc_error["code"], rpc_error["message"]) == (code, message)
    assert rpc_error["exception_type"] == type(error).__name__


def test_the_runners_own_error_has_no_traceback():
    assert to_rpc_error(RunnerError("no")) == {"code": FUNCTION_ERROR, "message": "no"}
    assert to_rpc_error(RunnerError("no", 7, {"a": 1})) == {"code": 7, "message": "no", "data": {"a": 1}}


def test_the_details_of_an_evaluation_exception_are_always_valid_json():
    error = EvaluationException(message="bad", line=3, score=float("nan"), raw=b"x", other=Unprintable())
    data = json.loads(json.dumps(to_rpc_error(error), allow_nan=False))["data"]
    assert data == {"line": 3, "score": "nan", "raw": "b'x'", "other": "a value that cannot be printed"}


def test_source_lines_appear_only_in_the_traceback():
    with pytest.raises(ZeroDivisionError) as raised:
        len("the teacher's answer") / 0
    rpc_error = to_rpc_error(raised.value)
    assert "the teacher's answer" in rpc_error.pop("traceback")
    assert "the teacher's answer" not in json.dumps(rpc_error)
