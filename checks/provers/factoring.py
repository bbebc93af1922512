"""SymPy's guess at the factors of a term. The kernel checks what is made of it."""

from fractions import Fraction

import sympy

from checks.kernel.terms import Expr, Var, substitute, variables
from checks.provers.symbolic import UntranslatableError, from_sympy, is_rational_operation, masked, to_sympy


def rational_factors(term: Expr) -> tuple[Fraction, list[tuple[Expr, int]]]:
    """A guess at the term as a number times powers of polynomials in its variables and other operations."""
    masks: dict[Expr, Var] = {}
    plain = masked(term, lambda part: not is_rational_operation(part), masks)
    scale, rest = sympy.factor(sympy.together(to_sympy(plain))).as_coeff_Mul()
    originals = {name: name for name in variables(term)} | {mask: part for part, mask in masks.items()}
    try:
        powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(rest)]
        factors = [(substitute(from_sympy(base), originals), int(power)) for base, power in powers]
    except UntranslatableError:
        return Fraction(1), [(term, 1)]
    return (
        (Fraction(int(scale.p), int(scale.q)), factors) if scale.is_Rational else (Fraction(1), [(term, 1)])
    )
