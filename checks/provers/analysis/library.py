"""Facts about the circular functions, and the bounds that stand in for one function in a gap."""

from math import factorial

from checks.provers.library import Lemma

TAYLOR_ORDERS = 9
_SIN, _COS = "sin-of-sum", "cos-of-difference"

CIRCULAR = {
    "pythagoras": Lemma("", "sin(x)^2 + cos(x)^2 = 1", f"{_COS} x, x"),
    "sin-range": Lemma("", "-1 <= sin(x) <= 1", "pythagoras x"),
    "cos-range": Lemma("", "-1 <= cos(x) <= 1", "pythagoras x"),
    "cos-even": Lemma("", "cos(-x) = cos(x)", f"{_COS} 0, x"),
    "sin-odd": Lemma("", "sin(-x) = -sin(x)", "sin-of-difference 0, x"),
    "sin-of-sum": Lemma(
        "", "sin(x + y) = sin(x)*cos(y) + cos(x)*sin(y)", "sin-of-difference x, -y; cos-even y; sin-odd y"
    ),
    "right-angle": Lemma("", "sin(pi/2) = 1 and cos(pi/2) = 0", "sin-of-right-angle; pythagoras pi/2"),
    "cos-of-complement": Lemma("", "cos(pi/2 - x) = sin(x)", f"{_COS} pi/2, x; right-angle"),
    "cos-of-sum": Lemma(
        "", "cos(x + y) = cos(x)*cos(y) - sin(x)*sin(y)", f"{_COS} x, -y; cos-even y; sin-odd y"
    ),
    "straight-angle": Lemma(
        "", "sin(pi) = 0 and cos(pi) = -1", f"{_SIN} pi/2, pi/2; cos-of-sum pi/2, pi/2; right-angle"
    ),
    "at-no-angle": Lemma("x = 0", "sin(x) = 0 and cos(x) = 1"),
    "at-right-angle": Lemma("x = pi/2", "sin(x) = 1 and cos(x) = 0", "right-angle"),
    "at-straight-angle": Lemma("x = pi", "sin(x) = 0 and cos(x) = -1", "straight-angle"),
    "cos-within": Lemma("-pi/2 < x < pi/2", "cos(x) > 0", "cos-positive x"),
    "sin-positive": Lemma("0 < x < pi", "sin(x) > 0", "cos-within pi/2 - x; cos-of-complement x"),
    "sin-nonnegative": Lemma(
        "0 <= x <= pi", "sin(x) >= 0", "sin-positive x; at-no-angle x; at-straight-angle x"
    ),
    "sin-negative": Lemma("-pi < x < 0", "sin(x) < 0", "sin-positive -x; sin-odd x"),
    "sin-nonpositive": Lemma("-pi <= x <= 0", "sin(x) <= 0", "sin-nonnegative -x; sin-odd x"),
    "cos-nonnegative": Lemma(
        "-pi/2 <= x <= pi/2", "cos(x) >= 0", "sin-nonnegative pi/2 - x; cos-of-complement pi/2 - x"
    ),
    "cos-nonpositive": Lemma(
        "pi/2 <= x <= 3*pi/2", "cos(x) <= 0", "sin-nonpositive pi/2 - x; cos-of-complement pi/2 - x"
    ),
    "cos-falling": Lemma("0 <= y <= x <= pi", "cos(x) <= cos(y)", "cos-gap (x + y)/2, (x - y)/2"),
    "cos-gap": Lemma(
        "0 <= x <= pi and 0 <= y <= pi",
        "cos(x + y) <= cos(x - y)",
        f"cos-of-sum x, y; {_COS} x, y; sin-nonnegative x; sin-nonnegative y",
    ),
    "cos-nearer": Lemma(
        "-y <= x <= y <= pi", "cos(x) >= cos(y)", "cos-falling y, x; cos-falling y, -x; cos-even x"
    ),
    "sin-near-peak": Lemma(
        "-y <= pi/2 - x <= y <= pi", "sin(x) >= cos(y)", "cos-nearer pi/2 - x, y; cos-of-complement x"
    ),
    "sin-nearer": Lemma(
        "-pi/2 <= y <= x <= pi - y", "sin(x) >= sin(y)", "sin-near-peak x, pi/2 - y; cos-of-complement y"
    ),
    "arcsin-inverts": Lemma(
        "-1 <= x <= 1 and y = arcsin(x)",
        "sin(y) = x and -pi/2 <= y <= pi/2",
        "sin-inverts-arcsin x; arcsin-range x",
    ),
    "arcsin-within": Lemma("-1 <= x <= 1", "-pi/2 <= arcsin(x) <= pi/2", "arcsin-range x"),
    "arcsin-positive": Lemma(
        "0 < x <= 1", "arcsin(x) > 0", "arcsin-inverts x, arcsin(x); sin-nonpositive arcsin(x)"
    ),
    "arcsin-nonnegative": Lemma(
        "0 <= x <= 1", "arcsin(x) >= 0", "arcsin-inverts x, arcsin(x); sin-negative arcsin(x)"
    ),
    "arctan-within": Lemma("", "-pi/2 < arctan(x) < pi/2", "arctan-range x"),
    "arctan-positive": Lemma(
        "x > 0",
        "arctan(x) > 0",
        "arctan-within x; tan-inverts-arctan x; cos-within arctan(x); sin-nonpositive arctan(x)",
    ),
    "pi-positive": Lemma("", "pi > 0", "arctan-range 0"),
    "quarter-turn": Lemma(
        "x = y + pi/2",
        "sin(x) = cos(y) and cos(x) = -sin(y)",
        f"{_SIN} y, pi/2; cos-of-sum y, pi/2; right-angle",
    ),
    "at-pi/4": Lemma(
        "x = pi/4",
        "sin(x) = sqrt(2)/2 and cos(x) = sqrt(2)/2",
        "cos-of-complement x; pythagoras x; cos-nonnegative x; pi-positive",
    ),
    "at-pi/6": Lemma(
        "x = pi/6",
        "sin(x) = 1/2 and cos(x) = sqrt(3)/2",
        "cos-of-complement x; cos-of-sum x, x; pythagoras x; cos-within x; sin-positive x; pi-positive",
    ),
    "at-pi/3": Lemma(
        "x = pi/3",
        "sin(x) = sqrt(3)/2 and cos(x) = 1/2",
        "at-pi/6 pi/6; cos-of-complement x; cos-of-complement pi/6",
    ),
    "angles-agree": Lemma(
        "-pi < x - y < pi and sin(x)*cos(y) = cos(x)*sin(y)",
        "x = y",
        "sin-of-difference x, y; sin-positive x - y; sin-negative x - y",
    ),
    "arctan-at": Lemma(
        "-pi/2 < y < pi/2 and sin(y) = x*cos(y)",
        "arctan(x) = y",
        "arctan-within x; tan-inverts-arctan x; angles-agree arctan(x), y",
    ),
    "sin-injective": Lemma(
        "-pi/2 <= x <= pi/2 and -pi/2 <= y <= pi/2 and sin(x) = sin(y)",
        "x = y",
        "pythagoras x; pythagoras y; cos-nonnegative x; cos-nonnegative y; angles-agree x, y; "
        "sin-of-right-angle; sin-odd pi/2",
    ),
    "arcsin-at": Lemma(
        "-pi/2 <= y <= pi/2 and sin(y) = x",
        "arcsin(x) = y",
        "sin-range y; arcsin-inverts x, arcsin(x); sin-injective arcsin(x), y",
    ),
    "arctan-of-reciprocal": Lemma(
        "x > 0",
        "arctan(1/x) = pi/2 - arctan(x)",
        "arctan-at 1/x, pi/2 - arctan(x); arctan-positive x; arctan-within x; tan-inverts-arctan x; "
        "complement arctan(x)",
    ),
    "complement": Lemma(
        "",
        "sin(pi/2 - x) = cos(x) and cos(pi/2 - x) = sin(x)",
        "sin-of-difference pi/2, x; cos-of-complement x; right-angle",
    ),
    "sin-square": Lemma("", "sin(x)^2 <= x^2", "sin-below-abs x; sin-below-abs -x; sin-odd x"),
    "sin-below-abs": Lemma("x >= 0", "-x <= sin(x) <= x", "taylor-1 x; sin-above-opposite x"),
    "sin-above-opposite": Lemma("x >= 0", "-x <= sin(x)", "cos-range x", anchor=0),
}


def _taylor(order: int) -> dict[str, Lemma]:
    """The sine for an odd order and the cosine for an even one. Each is the integral of the one before."""
    name, is_above = "sin(x)" if order % 2 else "cos(x)", order % 4 < 2
    series = " + ".join(f"{(-1) ** (k // 2)}*x^{k}/{factorial(k)}" for k in range(order % 2, order + 1, 2))
    fact, opposite = (f"{name} <= {series}", f"{series} <= {name}")[:: 1 if is_above else -1]
    earlier = f"taylor-{order - 1} x" if order > 1 else "cos-range x"
    if order % 2:
        other = Lemma("x <= 0", opposite, f"taylor-{order} -x; sin-odd x")
    else:
        other = Lemma("", fact, f"taylor-{order} x; taylor-{order} -x; cos-even x")
    return {f"taylor-{order}": Lemma("x >= 0", fact, earlier, anchor=0), f"taylor-{order}-mirrored": other}


def _artanh(count: int) -> dict[str, Lemma]:
    """log(x/y) = 2 artanh(z) for z = (x - y)/(x + y), cut short or with a geometric tail."""
    found = {}
    for side, sign in (("below", ">="), ("above", "<=")):

        def series(y: str, side: str = side) -> str:
            z, odd = f"((x - {y})/(x + {y}))", 2 * count + 1
            tail = f" + {z}^{odd}*(x + {y})^2/({2 * odd}*x*{y})" * (side == "above")
            return " + ".join(f"2*{z}^{k}/{k}" for k in range(1, odd, 2)) + tail

        name, pair = f"artanh-{side}-{count}", ("log(x)", series("1"))
        found[f"{name}-at-one"] = Lemma(
            "x >= 1", " <= ".join(pair[:: 1 if side == "above" else -1]), anchor=1
        )
        found[name] = Lemma(
            "x >= y > 0", f"log(x) - log(y) {sign} {series('y')}", f"{name}-at-one x/y; log-of-quotient x, y"
        )
    return found


BOUNDS = {
    **{name: lemma for order in range(1, TAYLOR_ORDERS + 1) for name, lemma in _taylor(order).items()},
    **_artanh(1),
    **_artanh(2),
    "log-below-line": Lemma("x > 0 and y > 0", "log(x) - log(y) <= (x - y)/y", "log-concave x, y"),
    "log-below-pade": Lemma(
        "x > 0 and y > 0", "log(x) - log(y) <= (x - y)*(x + 5*y)/(2*y*(2*x + y))", "log-close-2 x, y"
    ),
    "power-above-line": Lemma(
        "x > 0 and z > 0",
        "x^y >= z*(1 + y*log(x) - log(z))",
        "power-by-exp x, y; exp-tangent-at-log y*log(x), z",
    ),
    "exp-above-parabola": Lemma("x >= 0", "1 + x + x^2/2 <= exp(x)", "exp-above-tangent x", anchor=0),
    "exp-below-parabola": Lemma("x <= 0", "exp(x) <= 1 + x + x^2/2", "exp-above-tangent x", anchor=0),
    "exp-below-hyperbola": Lemma(
        "x < 1", "exp(x) <= 1/(1 - x)", "exp-above-tangent -x; exp-of-opposites x, -x; exp-positive x"
    ),
    "discriminant": Lemma(
        "x >= 0 and x*(y/x)^2 - 2*y*(y/x) + z >= 0 and x*((z + 1)/(2*y))^2 - 2*y*((z + 1)/(2*y)) + z >= 0",
        "y^2 <= x*z",
    ),
    "log-beyond": Lemma("x >= exp(y)", "log(x) >= y", "log-keeps<= exp(y), x; log-of-exp y; exp-positive y"),
    "power-within": Lemma(
        "n >= 0 and -y <= x <= y", "-y^n <= x^n <= y^n", "power-step x, n; power-step y, n", induction=0
    ),
    "floor-below": Lemma("", "floor(x) <= x"),
    "floor-above": Lemma("", "floor(x) > x - 1"),
    "ceil-above": Lemma("", "ceil(x) >= x"),
    "ceil-below": Lemma("", "ceil(x) < x + 1"),
}

# These come from Stirling's limit, by steps of their own.
_ERROR = "log(factorial(n)) - (2*n + 1)/2*log(n) + n"
ROBBINS = {
    "robbins-below": Lemma("n >= 1", f"{_ERROR} > log(2*pi)/2 + 1/(12*n + 1)"),
    "robbins-above": Lemma("n >= 1", f"{_ERROR} < log(2*pi)/2 + 1/(12*n)"),
}

LEMMAS = {**CIRCULAR, **BOUNDS, **ROBBINS}
