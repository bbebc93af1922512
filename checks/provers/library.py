"""Facts about exp, log, powers, factorials and binomials, each with the steps that prove it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Lemma:
    """`uses` lists instances of other facts, each with terms for its variables in the order x, y, z, w, n, k.

    With `induction`, the proof is by induction on n from that value. With `anchor`, by the derivative in x.
    """

    condition: str
    fact: str
    uses: str = ""
    induction: int | None = None
    anchor: int | None = None


LEMMAS = {
    "integers-apart": Lemma("n < k", "n + 1 <= k"),
    "flipped": Lemma("x = y", "y = x"),
    "mirrored<": Lemma("x < y", "y > x"),
    "mirrored<=": Lemma("x <= y", "y >= x"),
    "mirrored>": Lemma("x > y", "y < x"),
    "mirrored>=": Lemma("x >= y", "y <= x"),
    "chained": Lemma("x = y and y = z", "x = z"),
    "positive-nonzero": Lemma("x > 0", "x != 0"),
    "positive-nonnegative": Lemma("x > 0", "x >= 0"),
    "product-positive": Lemma("x > 0 and y > 0", "x*y > 0"),
    "quotient-positive": Lemma("x > 0 and y > 0", "x/y > 0"),
    "sum-positive": Lemma("x > 0 and y > 0", "x + y > 0"),
    "sum-nonnegative": Lemma("x >= 0 and y >= 0", "x + y >= 0"),
    "root-positive": Lemma("x > 0", "sqrt(x) > 0"),
    "product-nonnegative": Lemma("x >= 0 and y >= 0", "x*y >= 0"),
    "reflexive": Lemma("", "x <= x"),
    "between<": Lemma("x <= y < z <= w", "x < w"),
    "between<=": Lemma("x <= y <= z <= w", "x <= w"),
    "gap-quotient<": Lemma("y - x = z/w and z > 0 and w > 0", "x < y"),
    "gap-quotient<=": Lemma("y - x = z/w and z >= 0 and w > 0", "x <= y"),
    **{
        f"abs-between{sign}": Lemma(f"x {sign} y and -x {sign} y", f"abs(x) {sign} y") for sign in ("<", "<=")
    },
    **{
        f"abs-of-nonnegative{sign}": Lemma(f"x {sign} y and x >= 0", f"abs(x) {sign} y")
        for sign in ("<", "<=")
    },
    "same": Lemma("", "x = x"),
    "square-of-root": Lemma("x >= 0", "sqrt(x)^2 = x"),
    "square-of-product": Lemma("x^2 = z and y^2 = w", "(x*y)^2 = z*w"),
    "square-of-quotient": Lemma("x^2 = z and y^2 = w and y != 0", "(x/y)^2 = z/w"),
    **{
        f"squares-reflect{sign}": Lemma(f"x^2 = z and y^2 = w and z {sign} w and y >= 0", f"x {sign} y")
        for sign in ("<", "<=")
    },
    **{f"shares{sign}": Lemma(f"x {sign} w*z and y <= (1 - w)*z", f"x + y {sign} z") for sign in ("<", "<=")},
    "product-monotone": Lemma("x > 0 and x <= y and z > 0 and z <= w", "x*z <= y*w"),
    "quotient-monotone": Lemma("x > 0 and x <= y and z > 0 and z <= w", "x/w <= y/z"),
    "root-monotone": Lemma("x > 0 and x <= y", "sqrt(x) <= sqrt(y)"),
    "power-2-monotone": Lemma("x > 0 and x <= y", "x^2 <= y^2"),
    "power-3-monotone": Lemma("x > 0 and x <= y", "x^3 <= y^3"),
    # Logarithms
    "log-to-base": Lemma("", "logb(x, y) = log(y)/log(x)"),
    "log-of-exp": Lemma(
        "",
        "log(exp(x)) = x",
        "exp-positive x; log-inverts-exp exp(x); "
        "exp-increasing x, log(exp(x)); exp-increasing log(exp(x)), x",
    ),
    "log-increasing": Lemma(
        "0 < x < y", "log(x) < log(y)", "log-inverts-exp x; log-inverts-exp y; exp-increasing log(y), log(x)"
    ),
    "log-monotone": Lemma("0 < x <= y", "log(x) <= log(y)", "log-increasing x, y"),
    "log-keeps<": Lemma("x > 0 and y > 0 and x < y", "log(x) < log(y)", "log-increasing x, y"),
    "log-keeps<=": Lemma("x > 0 and y > 0 and x <= y", "log(x) <= log(y)", "log-monotone x, y"),
    "log-reflects<": Lemma("x > 0 and y > 0 and log(x) < log(y)", "x < y", "log-monotone y, x"),
    "log-reflects<=": Lemma("x > 0 and y > 0 and log(x) <= log(y)", "x <= y", "log-increasing y, x"),
    "log-of-product": Lemma(
        "x > 0 and y > 0",
        "log(x*y) = log(x) + log(y)",
        "log-inverts-exp x; log-inverts-exp y; exp-of-sum log(x), log(y); log-of-exp log(x) + log(y)",
    ),
    "log-of-quotient": Lemma("x > 0 and y > 0", "log(x/y) = log(x) - log(y)", "log-of-product x/y, y"),
    "log-of-power": Lemma("x > 0", "log(x^y) = y*log(x)", "power-by-exp x, y; log-of-exp y*log(x)"),
    "log-of-root": Lemma("x > 0", "log(sqrt(x)) = log(x)/2", "log-of-product sqrt(x), sqrt(x)"),
    "log-below-tangent": Lemma("x > 0", "log(x) <= x - 1", "log-inverts-exp x; exp-above-tangent log(x)"),
    "log-concave": Lemma(
        "x > 0 and y > 0", "y*(log(x) - log(y)) <= x - y", "log-of-quotient x, y; log-below-tangent x/y"
    ),
    "log-strictly-concave": Lemma(
        "x > 0 and y > 0 and x != y",
        "y*(log(x) - log(y)) < x - y",
        "log-concave x, (x + y)/2; log-concave (x + y)/2, y",
    ),
    "log-products": Lemma(
        "x > 0 and y > 0 and z > 0 and w > 0 and x*y <= z*w",
        "log(x) + log(y) <= log(z) + log(w)",
        "log-of-product x, y; log-of-product z, w; log-monotone x*y, z*w",
    ),
    "log-pade-2": Lemma("x > 0", "log(x) <= (x - 1)*(x + 5)/(2*(2*x + 1))", anchor=1),
    "log-pade-3": Lemma("x > 0", "log(x) <= (x - 1)*(x^2 + 19*x + 10)/(3*(3*x^2 + 6*x + 1))", anchor=1),
    "log-close-2": Lemma(
        "x > 0 and y > 0",
        "2*y*(2*x + y)*(log(x) - log(y)) <= (x - y)*(x + 5*y)",
        "log-of-quotient x, y; log-pade-2 x/y",
    ),
    "log-close-3": Lemma(
        "x > 0 and y > 0",
        "3*y*(3*x^2 + 6*x*y + y^2)*(log(x) - log(y)) <= (x - y)*(x^2 + 19*x*y + 10*y^2)",
        "log-of-quotient x, y; log-pade-3 x/y",
    ),
    # The exponential
    "exp-monotone": Lemma("x <= y", "exp(x) <= exp(y)", "exp-increasing x, y"),
    **{
        f"exp-log{sign}": Lemma(
            f"y > 0 and x {sign} log(y)", f"exp(x) {sign} y", f"log-inverts-exp y; exp-increasing {order}"
        )
        for order, signs in (("x, log(y)", ("<", "<=")), ("log(y), x", (">", ">=")))
        for sign in signs
    },
    "exp-convex": Lemma(
        "", "exp(x) >= exp(y)*(1 + x - y)", "exp-of-sum y, x - y; exp-above-tangent x - y; exp-positive y"
    ),
    "exp-of-opposites": Lemma("x + y = 0", "exp(x)*exp(y) = 1", "exp-of-sum x, y"),
    "exp-below-reciprocal": Lemma(
        "y > 0 and x <= -log(y)", "exp(x)*y <= 1", "exp-log>= -x, y; exp-of-opposites x, -x"
    ),
    "exp-tangent-at-log": Lemma(
        "y > 0", "exp(x) >= y*(1 + x - log(y))", "exp-convex x, log(y); log-inverts-exp y"
    ),
    "exp-strictly-convex": Lemma(
        "x != y",
        "exp(x) > exp(y)*(1 + x - y)",
        "exp-positive x; exp-positive y; log-of-exp x; log-of-exp y; log-strictly-concave exp(x), exp(y)",
    ),
    "exp-taylor-3": Lemma("", "exp(-x)*(1 + x + x^2/2 + x^3/6) <= 1", "exp-positive -x", anchor=0),
    "exp-taylor-5": Lemma(
        "", "exp(-x)*(1 + x + x^2/2 + x^3/6 + x^4/24 + x^5/120) <= 1", "exp-positive -x", anchor=0
    ),
    "exp-close-3": Lemma(
        "",
        "exp(x) >= exp(y)*(1 + (x - y) + (x - y)^2/2 + (x - y)^3/6)",
        "exp-taylor-3 x - y; exp-of-sum x, -(x - y); exp-positive x",
    ),
    "exp-close-5": Lemma(
        "",
        "exp(x) >= exp(y)*(1 + (x - y) + (x - y)^2/2 + (x - y)^3/6 + (x - y)^4/24 + (x - y)^5/120)",
        "exp-taylor-5 x - y; exp-of-sum x, -(x - y); exp-positive x",
    ),
    # Powers
    "power-positive": Lemma("x > 0", "x^y > 0", "power-by-exp x, y; exp-positive y*log(x)"),
    "power-of-nothing": Lemma("x = 0 and y > 0", "x^y = 0", "power-of-zero y"),
    "power-nonnegative": Lemma(
        "x >= 0 and y >= 0", "x^y >= 0", "power-positive x, y; power-of-nothing x, y; power-step x, 0"
    ),
    "power-of-sum": Lemma(
        "x > 0",
        "x^(y + z) = x^y*x^z",
        "power-by-exp x, y; power-by-exp x, z; power-by-exp x, y + z; exp-of-sum y*log(x), z*log(x)",
    ),
    "power-of-power": Lemma(
        "x > 0",
        "(x^y)^z = x^(y*z)",
        "power-positive x, y; power-by-exp x^y, z; log-of-power x, y; power-by-exp x, y*z",
    ),
    "power-of-product": Lemma(
        "x > 0 and y > 0",
        "(x*y)^z = x^z*y^z",
        "power-by-exp x*y, z; power-by-exp x, z; power-by-exp y, z; log-of-product x, y; "
        "exp-of-sum z*log(x), z*log(y)",
    ),
    "power-of-quotient": Lemma(
        "x > 0 and y > 0", "(x/y)^z = x^z/y^z", "power-of-product x/y, y, z; power-positive y, z"
    ),
    "power-of-exp": Lemma("", "exp(x)^y = exp(x*y)", "exp-positive x; power-by-exp exp(x), y; log-of-exp x"),
    "power-of-root": Lemma(
        "x > 0", "sqrt(x)^y = x^(y/2)", "power-by-exp sqrt(x), y; power-by-exp x, y/2; log-of-root x"
    ),
    "power-of-one": Lemma("", "1^x = 1", "power-by-exp 1, x; exp-of-sum 0, 0"),
    "power-inverts-log": Lemma(
        "x > 0 and x != 1 and y > 0",
        "x^logb(x, y) = y",
        "power-by-exp x, logb(x, y); log-inverts-exp y; log-increasing x, 1; log-increasing 1, x",
    ),
    "base-increasing": Lemma(
        "0 <= x < y and z > 0",
        "x^z < y^z",
        "power-by-exp x, z; power-by-exp y, z; log-increasing x, y; exp-increasing z*log(x), z*log(y); "
        "power-of-nothing x, z; power-positive y, z",
    ),
    "base-monotone": Lemma(
        "0 <= x <= y and z >= 0", "x^z <= y^z", "base-increasing x, y, z; power-step x, 0; power-step y, 0"
    ),
    "base-antitone": Lemma(
        "0 < x <= y and z <= 0",
        "x^z >= y^z",
        "power-by-exp x, z; power-by-exp y, z; log-monotone x, y; exp-monotone z*log(y), z*log(x)",
    ),
    "exponent-increasing": Lemma(
        "x > 1 and y < z",
        "x^y < x^z",
        "power-by-exp x, y; power-by-exp x, z; log-increasing 1, x; exp-increasing y*log(x), z*log(x)",
    ),
    "exponent-decreasing": Lemma(
        "0 < x < 1 and y < z",
        "x^y > x^z",
        "power-by-exp x, y; power-by-exp x, z; log-increasing x, 1; exp-increasing z*log(x), y*log(x)",
    ),
    "exponent-monotone": Lemma(
        "x >= 1 and y <= z", "x^y <= x^z", "exponent-increasing x, y, z; power-of-one y; power-of-one z"
    ),
    "exponent-antitone": Lemma(
        "0 < x <= 1 and y <= z", "x^y >= x^z", "exponent-decreasing x, y, z; power-of-one y; power-of-one z"
    ),
    "exponent-antitone-from-zero": Lemma(
        "0 <= x <= 1 and 0 <= y <= z",
        "x^y >= x^z",
        "exponent-antitone x, y, z; power-of-nothing x, z; power-nonnegative x, y",
    ),
    "power-negated": Lemma("x > 0", "x^y*x^(-y) = 1", "power-of-sum x, y, -y; power-step x, 0"),
    "power-of-reciprocal": Lemma(
        "x > 0 and x*y = 1", "x^z*y^z = 1", "power-of-product x, y, z; power-of-one z"
    ),
    "power-of-shifted-log": Lemma(
        "x > 1 and y > 0",
        "x^(logb(x, y) + z) = y*x^z",
        "power-of-sum x, logb(x, y), z; power-inverts-log x, y",
    ),
    **{
        f"power-log{sign}": Lemma(
            f"x > 1 and y > 0 and z {sign} logb(x, y) + w",
            f"x^z {sign} y*x^w",
            f"power-of-shifted-log x, y, w; exponent-increasing x, {order}",
        )
        for order, signs in (("z, logb(x, y) + w", ("<", "<=")), ("logb(x, y) + w, z", (">", ">=")))
        for sign in signs
    },
    "power-whole": Lemma(
        "n >= 0", "floor(k^n) = k^n", "power-step k, n; whole-between k^(n + 1), k*floor(k^n)", induction=0
    ),
    "whole-between": Lemma("x = n", "floor(x) = x", "integers-apart floor(x), n"),
    "power-below-chord": Lemma(
        "x > 0 and 0 <= z <= 1",
        "x^z <= 1 + z*(x - 1)",
        "power-positive x, z; log-of-power x, z; log-concave x, x^z; log-concave 1, x^z",
    ),
    "power-above-chord": Lemma(
        "x > 0 and z >= 1",
        "x^z >= 1 + z*(x - 1)",
        "power-positive x, z; log-of-power x, z; log-concave x^z, x; log-concave 1, x",
    ),
    "power-concave": Lemma(
        "x > 0 and y > 0 and 0 <= z <= 1",
        "y*x^z <= y^z*(y + z*(x - y))",
        "power-below-chord x/y, z; power-of-quotient x, y, z; power-positive y, z",
    ),
    "power-convex": Lemma(
        "x > 0 and y > 0 and z >= 1",
        "y*x^z >= y^z*(y + z*(x - y))",
        "power-above-chord x/y, z; power-of-quotient x, y, z; power-positive y, z",
    ),
    "power-sublinear": Lemma(
        "0 < x <= y and z <= 1",
        "y*x^z >= x*y^z",
        "exponent-antitone x/y, z, 1; power-of-quotient x, y, z; power-positive y, z",
    ),
    "power-superlinear": Lemma(
        "0 < x <= y and z >= 1",
        "y*x^z <= x*y^z",
        "exponent-antitone x/y, 1, z; power-of-quotient x, y, z; power-positive y, z",
    ),
    # Factorials and binomials
    "binomial-from-row": Lemma(
        "x = y + 1 and n = k + 1", "binomial(x, n) = binomial(y, n) + binomial(y, k)", "binomial-pascal y, n"
    ),
    "binomial-below-zero": Lemma(
        "k = -1", "binomial(x, k) = 0", "binomial-pascal x, 0; binomial-pascal x, k + 1"
    ),
    "factorial-positive": Lemma("n >= 0", "factorial(n) > 0", "factorial-step n", induction=0),
    "factorial-growing": Lemma(
        "n >= 0 and k >= 0",
        "factorial(k) <= factorial(k + n)",
        "factorial-step k + n; factorial-positive k + n",
        induction=0,
    ),
    "factorial-monotone": Lemma("0 <= n <= k", "factorial(n) <= factorial(k)", "factorial-growing k - n, n"),
    "binomial-positive": Lemma(
        "0 <= k <= n",
        "binomial(n, k) > 0",
        "binomial-by-factorials n, k; factorial-positive n; factorial-positive k; factorial-positive n - k",
    ),
    "binomial-as-quotient": Lemma(
        "0 <= k <= n",
        "binomial(n, k) = factorial(n)/(factorial(k)*factorial(n - k))",
        "binomial-by-factorials n, k; factorial-positive k; factorial-positive n - k",
    ),
    "binomial-lowered": Lemma(
        "k != 0", "binomial(x, k) = x*binomial(x - 1, k - 1)/k", "binomial-absorption x, k"
    ),
    "binomial-beyond": Lemma(
        "n >= 0 and k >= 1",
        "binomial(n, n + k) = 0",
        "binomial-absorption n + 1, n + 1 + k; binomial-absorption 0, k",
        induction=0,
    ),
    "binomial-zero": Lemma("0 <= n < k", "binomial(n, k) = 0", "binomial-beyond n, k - n"),
}
