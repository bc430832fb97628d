"""Reads a student's text as a SymPy expression.

sympify() and parse_expr() call eval(), so a response could run any code. This walks
Python's syntax tree instead, and builds only arithmetic.
"""

import ast
import operator

import sympy

CONSTANTS = {"pi": sympy.pi, "E": sympy.E, "I": sympy.I}
FUNCTIONS = {
    name: getattr(sympy, name)
    for name in "sin cos tan asin acos atan sinh cosh tanh exp log sqrt".split()
} | {"ln": sympy.log, "abs": sympy.Abs}


def power(base, exponent):
    # SymPy works out 9**9**9 digit by digit.
    digits = max((len(str(number)) for number in base.atoms(sympy.Number)), default=1)
    if exponent.is_number and abs(exponent) * digits > 1000:
        raise ValueError("a power is too large")
    return base**exponent


OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: power,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def build(node):
    match node:
        case ast.Constant(value) if type(value) in (int, float):
            return sympy.Rational(repr(value))  # So that 0.1 + 0.2 is 0.3.
        case ast.Name(name):
            return CONSTANTS.get(name, sympy.Symbol(name))
        case ast.BinOp(left, op, right) if type(op) in OPERATORS:
            return OPERATORS[type(op)](build(left), build(right))
        case ast.UnaryOp(op, operand) if type(op) in OPERATORS:
            return OPERATORS[type(op)](build(operand))
        case ast.Call(ast.Name(name), [argument], []) if name in FUNCTIONS:
            return FUNCTIONS[name](build(argument))
    raise ValueError("use numbers, variables, + - * / ** and functions such as sin(x)")


def parse(text):
    """Returns the expression, or raises a ValueError that a student can read."""
    try:
        expression = build(ast.parse(str(text).strip().replace("^", "**"), mode="eval").body)
    except (SyntaxError, TypeError, RecursionError, MemoryError):
        raise ValueError("check the brackets, and write products with *") from None
    if expression.has(sympy.nan, sympy.zoo):
        raise ValueError("its value is undefined")
    return expression
