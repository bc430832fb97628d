"""Decides whether two expressions are equivalent."""

import random
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import expression
import sympy

# expression.py has no type annotations, so the type is declared here.
parse: Callable[[object], sympy.Expr] = expression.parse


class MarkingError(Exception):
    """A failure that is not the student's fault.

    It is raised instead of ValueError, which shimmy would report as an invalid submission.
    """

    def __init__(self, message: str) -> None:
        super().__init__(message)
        # shimmy reports the message in `error_dict` as it is, without the exception's name in front.
        self.error_dict = {"message": message}


def is_clearly_nonzero(difference: sympy.Expr) -> bool:
    """Evaluates the difference at 16 random points. One nonzero value proves that the expressions differ."""
    symbols = sorted(difference.free_symbols, key=str)
    generator = random.Random(1)  # Seeded, so that a response always gets the same mark.
    # The values alternate between small (up to about 1) and large (up to about 20). Dividing by the prime 101
    # mostly avoids special values such as 1 and 1/2, at which different expressions often agree.
    for max_numerator in (99, 1999) * 8:
        numerators = (generator.choice((1, -1)) * generator.randint(7, max_numerator) for _ in symbols)
        values = (sympy.Rational(numerator, 101) for numerator in numerators)
        point = {s: abs(value) if s.is_positive else value for s, value in zip(symbols, values, strict=True)}
        # Skip a point at which SymPy cannot compute the value to 30 digits.
        with suppress(ArithmeticError, TypeError):
            if abs(difference.evalf(30, subs=point, strict=True)) > 1e-15:
                return True
    return False


def equivalent(response: sympy.Expr, answer: sympy.Expr, positive: bool = False) -> bool | None:
    """Returns None when SymPy can neither prove nor refute the equivalence.

    If `positive` is true, every variable is assumed to be positive.
    """
    difference = response - answer
    if positive:
        difference, _ = sympy.posify(difference)
    # Try numbers first, because expanding (x + y + z)**999 would take too long.
    if is_clearly_nonzero(difference):
        return False
    verdict: bool | None = sympy.expand(difference) == 0 or difference.equals(0)
    return verdict


def evaluation_function(response: object, answer: object, params: dict[str, Any]) -> dict[str, Any]:
    try:
        expected = parse(answer)
    except ValueError as problem:
        raise MarkingError(f"The answer cannot be read: {problem}.") from None
    try:
        submitted = parse(response)
    except ValueError as problem:
        return {"is_correct": False, "feedback": f"Your response cannot be read: {problem}."}
    verdict = None
    with suppress(ValueError):  # Here a ValueError means that SymPy hit a limit, not that the response is invalid.
        verdict = equivalent(submitted, expected, params.get("positive") is True)
    if verdict is None:  # An error is better than a mark that may be wrong.
        raise MarkingError("SymPy cannot tell whether the response is equivalent to the answer.")
    if verdict:
        return {"is_correct": True, "feedback": "Correct."}
    return {"is_correct": False, "feedback": "That is not equivalent to the answer."}


def preview_function(response: object, params: dict[str, Any]) -> dict[str, Any]:
    try:
        submitted = parse(response)
        return {"preview": {"latex": sympy.latex(submitted), "sympy": str(submitted)}}
    except ValueError as problem:
        return {"preview": {"feedback": f"Your response cannot be read: {problem}."}}


def healthcheck_function() -> dict[str, Any]:
    outcomes: dict[str, list[dict[str, str]]] = {"successes": [], "failures": [], "errors": []}
    for left, right, expected in [("sin(x)**2 + cos(x)**2", "1", True), ("x", "x + 1", False)]:
        passed = equivalent(parse(left), parse(right)) == expected
        outcomes["successes" if passed else "failures"].append({"name": f"{left} against {right}"})
    return {"tests_passed": not outcomes["failures"], **outcomes}
