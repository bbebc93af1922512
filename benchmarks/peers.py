"""Put a problem to plain Z3 or cvc5, in the solver's own real functions and with no lemma.

Neither has sums, products, limits, integrals, factorials or binomials. A logarithm is a number whose
exponential is the argument. Definedness is not asked of them.
"""

from dataclasses import dataclass, field

import cvc5
import z3

from checks.kernel.evaluate import constant
from checks.kernel.terms import App, Expr, Num, Var, app, negation
from checks.provers.outcome import Problem

PEERS = ("z3", "cvc5")
UNSUPPORTED = "unsupported"
MAX_POWER = 64
_SHARED = {op: op for op in (*"+-*/<=>", "<=", ">=", "and", "or", "not", "sin", "cos")}
_SHARED |= {"neg": "-", "!=": "distinct", "implies": "=>"}
_NAMES = {
    "z3": _SHARED | {"arcsin": "asin", "arctan": "atan", "exp": "^ euler"},
    "cvc5": _SHARED | {name: name for name in ("arcsin", "arctan", "exp")},
}


@dataclass
class _Script:
    peer: str
    lines: list[str] = field(default_factory=list)
    names: dict[Expr, str] = field(default_factory=dict)

    def symbol(self, term: Expr, sort: str = "Real") -> str:
        name = f"v{len(self.names)}"
        self.lines.append(f"(declare-const {name} {sort})")
        self.names[term] = name if sort == "Real" else f"(to_real {name})"
        return self.names[term]

    def root(self, term: Expr, radicand: Expr, degree: int) -> str:
        inner, root = self.text(radicand), self.symbol(term)
        self.lines.append(f"(assert (and (>= {root} 0.0) (= (* 1.0{f' {root}' * degree}) {inner})))")
        return root

    def power(self, base: Expr, exponent: Expr) -> str:
        fixed = constant(exponent)
        if fixed is None or max(abs(fixed.numerator), fixed.denominator) > MAX_POWER:
            if self.peer == "z3":
                return f"(^ {self.text(base)} {self.text(exponent)})"
            return self.text(app("exp", exponent * app("log", base)))
        whole = fixed.denominator == 1
        factor = self.text(base) if whole else self.root(base**exponent, base, fixed.denominator)
        product = f"(* 1.0 1.0{f' {factor}' * abs(fixed.numerator)})"
        self.names[base**exponent] = product if fixed >= 0 else f"(/ 1.0 {product})"
        return self.names[base**exponent]

    def text(self, term: Expr) -> str:
        match term:
            case _ if term in self.names:
                return self.names[term]
            case Num(value):
                return f"{value}.0"
            case Var():
                return self.symbol(term, "Int" if term.integer else "Real")
            case App("pi", _):
                return "pi" if self.peer == "z3" else "real.pi"
            case App("sqrt", (inner,)):
                return self.root(term, inner, 2)
            case App("^", (base, exponent)):
                return self.power(base, exponent)
            case App("log", (inner,)):
                argument, name = self.text(inner), self.symbol(term)
                self.lines.append(f"(assert (= ({_NAMES[self.peer]['exp']} {name}) {argument}))")
                return name
            case App("logb", (base, inner)):
                return self.text(app("log", inner) / app("log", base))
            case App("floor", (inner,)):
                return f"(to_real (to_int {self.text(inner)}))"
            case App("ceil", (inner,)):
                return self.text(-app("floor", -inner))
            case App("abs", (inner,)):
                return self.text(app("max", inner, -inner))
            case App("min" | "max" as op, (first, *rest)) if rest:
                a, b = self.text(first), self.text(App(op, tuple(rest)) if rest[1:] else rest[0])
                return f"(ite ({'<' if op == 'min' else '>'} {a} {b}) {a} {b})"
            case App(op, args) if op in _NAMES[self.peer]:
                return f"({_NAMES[self.peer][op]} {' '.join(map(self.text, args))})"
        raise NotImplementedError


def _by_z3(script: str, seconds: float) -> str:
    solver = z3.Solver()
    solver.set(timeout=int(1000 * seconds))
    solver.from_string(script)
    return str(solver.check())


def _by_cvc5(script: str, seconds: float) -> str:
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("tlimit-per", str(int(1000 * seconds)))
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, f"(set-logic ALL)\n{script}", "statement")
    while not (command := parser.nextCommand()).isNull():
        command.invoke(solver, parser.getSymbolManager())
    return str(solver.checkSat())


def ask(peer: str, problem: Problem, seconds: float) -> str:
    script = _Script(peer)
    try:
        asserted = [
            f"(assert {script.text(each)})" for each in (*problem.hypotheses, negation(problem.claim))
        ]
    except NotImplementedError:
        return UNSUPPORTED
    answer = (_by_z3 if peer == "z3" else _by_cvc5)("\n".join([*script.lines, *asserted]), seconds)
    return {"unsat": "proved", "sat": "refuted"}.get(answer, "unknown")
