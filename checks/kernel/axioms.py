"""Everything that is assumed about the functions that the solver does not know.

Each axiom holds for all real x, y and all integers n, k that meet its condition.
"""

from checks.kernel.terms import INTEGER, Expr, Num, Var, all_of, app, implies

x, y, n, k = Var("x"), Var("y"), Var("n", INTEGER), Var("k", INTEGER)

AXIOMS: dict[str, Expr] = {
    "exp-positive": app(">", app("exp", x), 0),
    "exp-of-sum": app("=", app("exp", x + y), app("exp", x) * app("exp", y)),
    "exp-increasing": implies(app("<", x, y), app("<", app("exp", x), app("exp", y))),
    "exp-above-tangent": app(">=", app("exp", x), 1 + x),
    "log-inverts-exp": implies(app(">", x, 0), app("=", app("exp", app("log", x)), x)),
    "power-by-exp": implies(app(">", x, 0), app("=", x**y, app("exp", y * app("log", x)))),
    "power-of-zero": implies(app(">", y, 0), app("=", Num(0) ** y, 0)),
    "power-step": implies(app(">=", n, 0), app("=", x ** (n + 1), x * x**n)),
    "factorial-step": implies(
        app(">=", n, 0), app("=", app("factorial", n + 1), (n + 1) * app("factorial", n))
    ),
    "binomial-by-factorials": implies(
        all_of([app("<=", 0, k), app("<=", k, n)]),
        app("=", app("binomial", n, k) * app("factorial", k) * app("factorial", n - k), app("factorial", n)),
    ),
    "binomial-pascal": app("=", app("binomial", x + 1, k), app("binomial", x, k) + app("binomial", x, k - 1)),
    "binomial-absorption": app("=", k * app("binomial", x, k), x * app("binomial", x - 1, k - 1)),
}
