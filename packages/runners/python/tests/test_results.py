import collections
import dataclasses
import json
import sys
import types
from decimal import Decimal

import pytest
from shimmy_runner.errors import FUNCTION_ERROR, RunnerError
from shimmy_runner.results import encode_result, evaluation_result


@dataclasses.dataclass
class Result:
    is_correct: object


def with_method(name, function):
    return types.SimpleNamespace(**{name: function})


def mark(returned):
    return json.loads(encode_result(evaluation_result(returned, "grade")))


@pytest.mark.parametrize("is_correct", [True, False])
@pytest.mark.parametrize(
    "wrap",
    [
        lambda value: value,
        lambda value: {"is_correct": value},
        Result,
        lambda value: with_method("to_dict", lambda: {"is_correct": value}),
        lambda value: with_method("model_dump", lambda: {"is_correct": value}),
    ],
    ids=["bool", "dict", "dataclass", "to_dict", "model_dump"],
)
def test_each_form_of_result_keeps_its_mark(wrap, is_correct):
    assert encode_result(evaluation_result(wrap(is_correct), "grade")) == f'{{"is_correct":{json.dumps(is_correct)}}}'


@pytest.mark.parametrize("value", [1, 0, 1.0, "false", "True", "", None, [True], {True}, Decimal(1), bool, object()])
def test_a_value_that_is_only_truthy_or_falsy_gives_no_mark(value):
    with pytest.raises(RunnerError, match="grade must return True, False or a dict"):
        mark(value)
    for result in ({"is_correct": value}, Result(value)):
        with pytest.raises(RunnerError, match="is_correct must be True or False"):
            mark(result)


@pytest.mark.parametrize("returned", [{}, {"isCorrect": True}, (True, "Good"), collections.defaultdict(bool), Result])
def test_a_result_without_is_correct_gives_no_mark(returned):
    with pytest.raises(RunnerError, match="grade must return"):
        mark(returned)


def test_numpy_booleans_are_marks_but_arrays_and_numbers_are_not():
    np = pytest.importorskip("numpy")
    assert mark(np.bool_(False))["is_correct"] is False
    assert mark({"is_correct": np.array(True)})["is_correct"] is True
    for value in (np.array([True]), np.array([True, False]), np.int64(1), np.float64(1)):
        with pytest.raises(RunnerError, match="is_correct must be"):
            mark({"is_correct": value})
    assert encode_result({np.int64(1): np.arange(2), "x": np.float32(0.5)}) == '{"1":[0,1],"x":0.5}'


def test_only_sympys_own_true_and_false_are_marks(monkeypatch):
    class Boolean:
        def __init__(self, value):
            self.value = value

        def __bool__(self):
            return self.value

    # SymPy takes about a second to import. The integration tests use the real one.
    sympy = types.SimpleNamespace(true=Boolean(True), false=Boolean(False))
    monkeypatch.setitem(sys.modules, "sympy", sympy)
    assert mark(sympy.true)["is_correct"] is True
    assert mark({"is_correct": sympy.false})["is_correct"] is False
    with pytest.raises(RunnerError):
        mark(Boolean(True))


def test_a_result_that_the_function_reuses_is_not_changed():
    reused = {"is_correct": with_method("to_dict", lambda: True), "feedback": "Good"}
    before = dict(reused)
    assert mark(reused) == {"is_correct": True, "feedback": "Good"}
    assert reused == before


@pytest.mark.parametrize("place", [lambda bad: bad, Result, lambda bad: {"is_correct": True, "detail": [bad]}])
def test_a_value_error_during_conversion_does_not_blame_the_student(place):
    with pytest.raises(RunnerError, match="cannot be converted to JSON: ValueError") as raised:
        mark(place(with_method("to_dict", lambda: int("x"))))
    assert raised.value.code == FUNCTION_ERROR


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (2**53 + 1, "9007199254740993"),
        pytest.param(-(10**5000), "-1" + "0" * 5000, id="huge"),
        (0.1 + 0.2, "0.30000000000000004"),
        (Decimal("0.10000000000000000000001"), "0.10000000000000000000001"),
        ("é\ud800", r'"\u00e9\ud800"'),
        ({10, 9, 1}, "[1,9,10]"),
        ({2, "b", "a"}, '["a","b",2]'),
        ({None: (True, False), 1.5: None}, '{"null":[true,false],"1.5":null}'),
        ([[]] * 2, "[[],[]]"),
    ],
)
def test_values_are_encoded_exactly(value, text):
    assert encode_result(value) == text
    # A Decimal sends the whole result through the slower encoder, which must agree with the faster one.
    assert encode_result([value, Decimal(1)]) == f"[{text},1]"


@pytest.mark.parametrize("value", [float("nan"), float("-inf"), Decimal("NaN"), 1j, b"x", iter([1]), len])
def test_a_value_that_json_cannot_represent_is_named_in_the_error(value):
    with pytest.raises(RunnerError, match=r"^result\.scores\[1\] is .*which JSON cannot represent"):
        encode_result({"scores": [1, value]})


def test_a_cycle_or_an_unusable_key_is_an_error():
    cycle = {}
    cycle["next"] = cycle
    with pytest.raises(RunnerError, match=r"result\.next contains itself"):
        encode_result(cycle)
    with pytest.raises(RunnerError, match=r"result has the key \(1, 2\)"):
        encode_result({(1, 2): 3})
