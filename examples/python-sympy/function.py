"""Decides whether two expressions are equivalent. Speaks JSON-RPC on stdin and stdout."""

import random
import sys
from contextlib import suppress

import sympy
from expression import parse
from jsonrpcserver import Error, Success, dispatch, method


def is_clearly_nonzero(expression):
    symbols = sorted(expression.free_symbols, key=str)
    points = random.Random(1)  # Seeded, so that a response always gets the same mark.
    for size in (99, 1999) * 8:
        values = (sympy.Rational(points.choice((1, -1)) * points.randint(7, size), 101) for _ in symbols)
        point = {s: abs(value) if s.is_positive else value for s, value in zip(symbols, values)}
        with suppress(ArithmeticError, TypeError):  # No reliable value at this point.
            if abs(expression.evalf(30, subs=point, strict=True)) > 1e-15:
                return True
    return False


def equivalent(response, answer, positive=False):
    """True or False, or None when SymPy can prove neither."""
    difference = response - answer
    if positive:
        difference, _ = sympy.posify(difference)
    # Numbers first: to expand (x + y + z)**999 would take for ever.
    if is_clearly_nonzero(difference):
        return False
    return sympy.expand(difference) == 0 or difference.equals(0)


@method(name="eval")
def evaluate(request):
    try:
        answer = parse(request["answer"])
    except ValueError as problem:
        return Error(-32602, f"The answer cannot be read: {problem}.")
    try:
        response = parse(request["response"])
    except ValueError as problem:
        return Success({"is_correct": False, "feedback": f"Your response cannot be read: {problem}."})
    verdict = equivalent(response, answer, request["params"].get("positive") is True)
    if verdict is None:  # No mark is better than a wrong one.
        return Error(-32000, "SymPy cannot tell whether the response is equivalent to the answer.")
    if verdict:
        return Success({"is_correct": True, "feedback": "Correct."})
    return Success({"is_correct": False, "feedback": "That is not equivalent to the answer."})


@method
def preview(request):
    try:
        response = parse(request["response"])
        return Success({"preview": {"latex": sympy.latex(response), "sympy": str(response)}})
    except ValueError as problem:
        return Success({"preview": {"feedback": f"Your response cannot be read: {problem}."}})


@method
def healthcheck(_request):
    outcomes = {"successes": [], "failures": [], "errors": []}
    for left, right, expected in [("sin(x)**2 + cos(x)**2", "1", True), ("x", "x + 1", False)]:
        passed = equivalent(parse(left), parse(right)) == expected
        outcomes["successes" if passed else "failures"].append({"name": f"{left} against {right}"})
    return Success({"tests_passed": not outcomes["failures"], **outcomes})


while header := sys.stdin.buffer.readline():
    length = int(header.removeprefix(b"Content-Length:"))
    sys.stdin.buffer.readline()
    reply = dispatch(sys.stdin.buffer.read(length).decode()).encode()
    sys.stdout.buffer.write(b"Content-Length: %d\r\n\r\n%s" % (len(reply), reply))
    sys.stdout.buffer.flush()
