"""Name what a reader needs of a witness's tables: the applications as written, the entries, the defaults."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import chain, count

from checks.kernel.evaluate import UndefinedError, constant, exact_term
from checks.kernel.tables import Table, parameters
from checks.kernel.terms import INTEGER, REAL, Expr, Function, Num, Sort, Var, functions, operands, substitute
from checks.kernel.text import as_text
from checks.provers.applications import ground_applications, parts, sequence_sums, varying_symbols
from checks.provers.outcome import Problem, Witness
from checks.provers.ties import exact_truth

_LETTERS = {INTEGER: "ijklm", REAL: "xyztu", Sort.LAW: "PQRST", Sort.EVENT: "ABC", Sort.MATRIX: "MAB"}


def listed(problem: Problem, witness: Witness) -> Witness:
    """The witness, and a variable named by the text of each value that is shown. The tables stay."""
    trees = [*problem.hypotheses, problem.claim]
    shown: dict[str, Expr] = {}
    written = set()
    for application in ground_applications(*trees):
        with suppress(ArithmeticError):
            shown[as_text(application)] = exact_term(application, witness)
            written.add((application.args[0], *(exact_term(each, witness) for each in operands(application))))
    summed = varying_symbols(*sequence_sums(*trees))
    for function in varying_symbols(*trees):
        table = witness[function]
        assert isinstance(table, Table)
        loose = replace(function, parameters=(REAL,) * len(function.parameters))
        for key, result in sorted(table.entries, key=lambda row: [constant(part) or 0 for part in row[0]]):
            if function in summed or (function, *key) not in written:
                shown.setdefault(as_text(loose(*key)), result)
        if any(_needs_default(tree, function, table, witness) for tree in trees):
            letters = _letters(function, problem)
            default = substitute(table.default, dict(zip(parameters(function), letters, strict=True)))
            shown[f"{'other' if table.entries else 'every'} {as_text(function(*letters))}"] = default
    taken = {name.name for name in problem.variables}
    values: dict[Var, Fraction | Expr] = {
        Var(f"({text})" if text in taken else text): each if (number := constant(each)) is None else number
        for text, each in shown.items()
    }
    return {**witness, **values}


def _needs_default(tree: Expr, function: Function, table: Table, witness: Witness) -> bool:
    if function in functions(*parts(tree, "all")):
        return True
    try:  # With a default that has no value, the evaluator cannot tell wherever it is needed.
        return (
            function in functions(tree)
            and exact_truth(tree, {**witness, function: replace(table, default=Num(1) / 0)}) is None
        )
    except UndefinedError:
        return True


def _letters(function: Function, problem: Problem) -> list[Var]:
    taken = {name.name for name in problem.variables}
    letters = []
    for sort in function.parameters:
        spare = chain(_LETTERS[sort], (f"{_LETTERS[sort][0]}{k}" for k in count(1)))
        letters.append(Var(next(name for name in spare if name not in taken), sort))
        taken.add(letters[-1].name)
    return letters
