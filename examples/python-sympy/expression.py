"""Reads a student's text as a SymPy expression.

sympify() and parse_expr() call eval(), so a response could run any code. This module walks
Python's syntax tree instead, and builds only arithmetic.
"""

import ast
import operator

import sympy

# E and I are ordinary variables here, unlike in SymPy. A student usually means an energy or a current, and I**2*R must
# not become -R.
CONSTANTS = {"pi": sympy.pi, "π": sympy.pi, "e": sympy.E}
# Converts what people type or paste to Python syntax. `lambda` is a Python keyword, so it becomes λ. A # would start a
# comment and hide the rest of the text, so it becomes ?, which is a syntax error.
REPLACEMENTS = {"^": "**", "−": "-", "×": "*", "·": "*", "lambda": "λ", "#": "?"}


def power(base, exponent):
    # SymPy computes powers exactly, so 9**9**9 would take far too long. The size of the result is estimated first.
    bits = max((max(abs(n.p), n.q).bit_length() for n in base.atoms(sympy.Rational)), default=1)
    if exponent.is_number and abs(exponent) * bits > 100_000:
        raise ValueError("a power is too large")
    return base**exponent


FUNCTIONS = {
    name: getattr(sympy, name) for name in "sin cos tan asin acos atan sinh cosh tanh log sqrt".split()
} | {"ln": sympy.log, "abs": sympy.Abs, "exp": lambda exponent: power(sympy.E, exponent)}

OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: power,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def build(node, source):
    """Converts a node of the syntax tree of `source` to a SymPy expression."""

    def build_child(child):
        expression = build(child, source)
        if expression.has(sympy.nan, sympy.zoo):
            raise ValueError("its value is undefined")
        return expression

    match node:
        case ast.Expression(body):
            return build_child(body)
        case ast.Constant(value) if type(value) in (int, float):
            # The digits are used as typed, because floats are inexact: 0.1 + 0.2 is not 0.3, and 1e-400 is 0.
            digits, _, exponent = ast.get_source_segment(source, node).lower().partition("e")
            return sympy.Rational(digits) * power(sympy.Integer(10), sympy.Integer(exponent or 0))
        case ast.Name(name):
            return CONSTANTS.get(name, sympy.Symbol(name, real=True))
        case ast.BinOp(left, op, right) if type(op) in OPERATORS:
            return OPERATORS[type(op)](build_child(left), build_child(right))
        case ast.UnaryOp(op, operand) if type(op) in OPERATORS:
            return OPERATORS[type(op)](build_child(operand))
        case ast.Call(ast.Name(name), [argument], []) if name in FUNCTIONS:
            return FUNCTIONS[name](build_child(argument))
    raise ValueError("use numbers, variables, + - * / ** and functions such as sin(x)")


def parse(text):
    """Returns the expression, or raises a ValueError that a student can read."""
    source = " ".join(str(text).split())
    for typed, python in REPLACEMENTS.items():
        source = source.replace(typed, python)
    try:
        return build(ast.parse(source, mode="eval"), source)
    except (SyntaxError, TypeError, RecursionError, MemoryError):
        raise ValueError("check the brackets, and write products with *") from None
