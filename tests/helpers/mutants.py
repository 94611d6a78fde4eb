"""Near misses of a solution: its code with one small slip in it."""

import ast
from copy import deepcopy

SWAPS = {"trend": "const", "linear": "quadratic", "hac": "white", "t": "normal", "bic": "aic"}


def _slips(node, operands):
    """Each way to get this node a little wrong."""
    match node:
        case ast.Constant(bool() as value):
            yield ast.Constant(not value)
        case ast.Constant(int() as value) if value <= 30 or (value <= 100 and node not in operands):
            yield from (ast.Constant(value + step) for step in (-1, 1))
        case ast.Constant(str() as text) if text[:4].isdigit():  # a date
            yield from (ast.Constant(f"{int(text[:4]) + step}{text[4:]}") for step in (-1, 1))
        case ast.Constant(str() as text) if text in SWAPS:
            yield ast.Constant(SWAPS[text])
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
            yield ast.BinOp(left, ast.Sub() if isinstance(sign, ast.Add) else ast.Add(), right)
        case ast.Call(function, arguments, keywords):
            yield from (
                ast.Call(function, arguments, [k for k in keywords if k is not word]) for word in keywords
            )


def mutants(code):
    tree = ast.parse(code)
    sums = [node for node in ast.walk(tree) if isinstance(node, ast.BinOp)]
    operands = [side for node in sums for side in (node.left, node.right)]  # nobody takes 100 × for 99 ×
    for i, node in enumerate(ast.walk(tree)):
        for slip in _slips(node, operands):
            copy = deepcopy(tree)
            place = list(ast.walk(copy))[i]
            place.__class__, place.__dict__ = type(slip), dict(vars(slip))
            yield ast.unparse(copy)
