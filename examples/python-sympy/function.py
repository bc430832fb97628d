"""Decides whether two expressions are equivalent. Speaks JSON-RPC on stdin and stdout."""

import sys

import sympy
from expression import parse
from jsonrpcserver import Error, Success, dispatch, method


def equivalent(response, answer):
    difference = response - answer
    # equals() says None when it cannot tell.
    return sympy.expand(difference) == 0 or difference.equals(0) is True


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
    if equivalent(response, answer):
        return Success({"is_correct": True, "feedback": "Correct."})
    return Success({"is_correct": False, "feedback": "That is not equivalent to the answer."})


@method
def preview(request):
    try:
        response = parse(request["response"])
    except ValueError as problem:
        return Success({"preview": {"feedback": f"Your response cannot be read: {problem}."}})
    return Success({"preview": {"latex": sympy.latex(response), "sympy": str(response)}})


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
