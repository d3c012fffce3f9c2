"""IN-CORE's curve expressions, reduced by algebra to a shape in the demand x.

The text is parsed to a syntax tree and the tree is walked. Nothing in it is ever run.
"""

import ast
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from fragcat_catalog.errors import FragcatError, quoted
from fragcat_catalog.text import _

MAX_EXPRESSION_LENGTH = 20_000
_NOT_OURS = _("It is not a lognormal, normal or Weibull curve, or a table of straight lines.")


class NotReducibleError(FragcatError):
    """The message is the reason, as a sentence."""


@dataclass(frozen=True)
class Shape:
    """line: a + b x. log: a + b ln x. power: a x^b. decay: exp(-a x^b). weibull: 1 - that.

    normal and lognormal are the normal CDF of a line and of a log.
    """

    kind: Literal["line", "log", "power", "decay", "weibull", "normal", "lognormal"]
    a: float
    b: float

    def at(self, x: float) -> float:
        if self.kind == "weibull":
            return -math.expm1(-self.a * math.pow(x, self.b))
        inner = self.a + self.b * (math.log(x) if self.kind == "lognormal" else x)
        return inner if self.kind == "line" else _normal_cdf(inner)


Value = float | Shape
Names = Callable[[str], Value]
DEMAND = Shape("line", 0.0, 1.0)

_CONSTANTS = {"pi": math.pi, "e": math.e}
_ON_NUMBERS: dict[str, Callable[..., float]] = {"min": min, "max": max, "abs": abs}
_COMPARISONS: dict[type, Callable[[float, float], bool]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}


def parse(text: str) -> ast.expr:
    if len(text) > MAX_EXPRESSION_LENGTH:
        raise NotReducibleError(
            _("An expression is longer than {most:,} characters.", most=MAX_EXPRESSION_LENGTH)
        )
    try:
        # IN-CORE reads ^ as a power, and so with a power's precedence.
        return ast.parse(text.replace("^", "**").strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise NotReducibleError(
            _("The expression {text} cannot be read.", text=quoted(text))
        ) from None


def names_in(tree: ast.expr) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def comparisons_in(tree: ast.expr) -> int:
    return sum(len(node.ops) for node in ast.walk(tree) if isinstance(node, ast.Compare))


def reduce(node: ast.expr, names: Names) -> Value:
    match node:
        case ast.Constant(value=int() | float() as number):
            return float(number)
        case ast.Name(id=name):
            return names(name)
        case ast.Attribute(value=ast.Name(id="math" | "numpy"), attr=name) if name in _CONSTANTS:
            return _CONSTANTS[name]
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            return _times(reduce(operand, names), -1.0 if isinstance(sign, ast.USub) else 1.0)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATIONS:
            return _OPERATIONS[type(op)](reduce(left, names), reduce(right, names))
        case ast.Call(func=function, args=arguments, keywords=keywords):
            values = [reduce(argument, names) for argument in arguments]
            named = {str(keyword.arg): reduce(keyword.value, names) for keyword in keywords}
            return _call(ast.unparse(function), values, named)
    raise NotReducibleError(
        _("It uses {text}, which is not arithmetic.", text=quoted(ast.unparse(node)))
    )


def thresholds(condition: ast.expr, names: Names) -> set[float]:
    """The demands at which the condition can change."""
    found = set()
    for node in (node for node in ast.walk(condition) if isinstance(node, ast.Compare)):
        for difference in _differences(node, names):
            if isinstance(difference, Shape):
                found.add(-difference.a / difference.b + 0.0)
    return found


def holds(condition: ast.expr, names: Names, x: float) -> bool:
    match condition:
        case ast.BoolOp(op=op, values=parts):
            return (all if isinstance(op, ast.And) else any)(holds(p, names, x) for p in parts)
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return not holds(operand, names, x)
        case ast.Compare(ops=ops) if all(type(op) in _COMPARISONS for op in ops):
            return all(
                _COMPARISONS[type(op)](gap.at(x) if isinstance(gap, Shape) else gap, 0.0)
                for op, gap in zip(ops, _differences(condition, names), strict=True)
            )
    raise NotReducibleError(
        _("Its condition {text} is not a comparison.", text=quoted(ast.unparse(condition)))
    )


def _differences(comparison: ast.Compare, names: Names) -> list[Value]:
    sides = [reduce(side, names) for side in (comparison.left, *comparison.comparators)]
    gaps = [_minus(sides[at], sides[at + 1]) for at in range(len(sides) - 1)]
    if any(isinstance(gap, Shape) and gap.kind != "line" for gap in gaps):
        raise NotReducibleError(_("One of its conditions is not a plain limit on the demand."))
    return gaps


def _normal_cdf(z: float) -> float:
    return math.erfc(-z / math.sqrt(2)) / 2


def _plus(left: Value, right: Value) -> Value:
    if not isinstance(left, Shape):
        return _plus(right, left) if isinstance(right, Shape) else left + right
    if right == 0:
        return left
    other = right if isinstance(right, Shape) else Shape(left.kind, right, 0.0)
    if left.kind not in ("line", "log") or other.kind != left.kind:
        raise NotReducibleError(_NOT_OURS)
    a, b = left.a + other.a, left.b + other.b
    return Shape(left.kind, a, b) if b else a


def _minus(left: Value, right: Value) -> Value:
    if left == 1 and isinstance(right, Shape):
        if right.kind == "decay":
            return Shape("weibull", right.a, right.b)
        if right.kind in ("normal", "lognormal"):
            return Shape(right.kind, -right.a, -right.b)
    return _plus(left, _times(right, -1.0))


def _times(left: Value, right: Value) -> Value:
    if not isinstance(left, Shape):
        return _times(right, left) if isinstance(right, Shape) else left * right
    if right in (0, 1):
        return left if right else 0.0
    if isinstance(right, Shape) or left.kind not in ("line", "log", "power"):
        raise NotReducibleError(_NOT_OURS)
    return Shape(left.kind, left.a * right, left.b * (1 if left.kind == "power" else right))


def _over(left: Value, right: Value) -> Value:
    if isinstance(right, Shape):
        raise NotReducibleError(_NOT_OURS)
    return _times(left, 1 / right) if isinstance(left, Shape) else left / right


def _as_power(shape: Shape) -> Shape:
    if shape.kind == "line" and shape.a == 0:
        return Shape("power", shape.b, 1.0)
    if shape.kind != "power":
        raise NotReducibleError(_NOT_OURS)
    return shape


def _power(base: Value, exponent: Value) -> Value:
    if isinstance(exponent, Shape):
        return _exp(_times(exponent, _log(base)))
    if not isinstance(base, Shape):
        return math.pow(base, exponent)
    power = _as_power(base)
    return Shape("power", math.pow(power.a, exponent), power.b * exponent)


def _log(value: Value, base: Value = math.e) -> Value:
    if isinstance(value, Shape):
        power = _as_power(value)
        natural: Value = Shape("log", math.log(power.a), power.b)
    else:
        natural = math.log(value)
    return natural if base == math.e else _over(natural, _log(base))


def _exp(value: Value) -> Value:
    if not isinstance(value, Shape):
        return math.exp(value)
    if value.kind == "log":
        return Shape("power", math.exp(value.a), value.b)
    power = _as_power(value)
    return Shape("decay", -power.a, power.b)


def _positive(value: Value) -> Value:
    if not isinstance(value, Shape) and value <= 0:
        raise NotReducibleError(
            _("A distribution's scale or shape is {value:g}, and not positive.", value=value)
        )
    return value


def _standardised(x: Value, loc: Value, scale: Value) -> Value:
    return _over(_minus(x, loc), _positive(scale))


def _norm_cdf(x: Value, loc: Value = 0.0, scale: Value = 1.0) -> Value:
    z = _standardised(x, loc, scale)
    if not isinstance(z, Shape):
        return _normal_cdf(z)
    if z.kind not in ("line", "log"):
        raise NotReducibleError(_NOT_OURS)
    return Shape("normal" if z.kind == "line" else "lognormal", z.a, z.b)


def _lognorm_cdf(x: Value, s: Value, loc: Value = 0.0, scale: Value = 1.0) -> Value:
    return _norm_cdf(_log(_standardised(x, loc, scale)), 0.0, s)


def _weibull_cdf(x: Value, c: Value, loc: Value = 0.0, scale: Value = 1.0) -> Value:
    z = _standardised(x, loc, scale)
    if (_as_power(z).a if isinstance(z, Shape) else z) <= 0:  # An even power would hide the sign.
        return 0.0
    return _minus(1.0, _exp(_times(_power(z, _positive(c)), -1.0)))


_OPERATIONS: dict[type, Callable[[Value, Value], Value]] = {
    ast.Add: _plus,
    ast.Sub: _minus,
    ast.Mult: _times,
    ast.Div: _over,
    ast.Pow: _power,
}
_FUNCTIONS: dict[str, Callable[..., Value]] = {
    "log": _log,
    "log10": lambda value: _log(value, 10.0),
    "exp": _exp,
    "pow": _power,
    "power": _power,
    "sqrt": lambda value: _power(value, 0.5),
    "scipy.stats.norm.cdf": _norm_cdf,
    "scipy.stats.lognorm.cdf": _lognorm_cdf,
    "scipy.stats.weibull_min.cdf": _weibull_cdf,
}


def _call(path: str, values: list[Value], named: dict[str, Value]) -> Value:
    name = path.removeprefix("math.").removeprefix("numpy.")
    on_numbers = not any(isinstance(value, Shape) for value in values)
    function = _FUNCTIONS.get(name) or (_ON_NUMBERS.get(name) if on_numbers else None)
    if function is None:
        raise NotReducibleError(
            _("It calls {function}, which gives none of fragcat's curve forms.", function=path[:60])
        )
    try:
        return function(*values, **named)
    except TypeError:
        raise NotReducibleError(
            _("It calls {function} with the wrong arguments.", function=path)
        ) from None
