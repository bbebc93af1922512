"""Write evidence as `checks/kernel/files.py` reads it. Equal terms and steps are written once."""

import json
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from checks.kernel.files import FORMAT
from checks.kernel.rules import Theorem
from checks.kernel.tables import Table
from checks.kernel.terms import App, Expr, Function, Lambda, Num, Var, num, opened, variables
from checks.kernel.verdicts import Evidence
from checks.provers.verdicts import derivation
from constructions.numbers import exact_text


def _text(data: object) -> str:
    return json.dumps(data, separators=(",", ":"))


class Writer:
    """`terms` gives each row its place, and `steps` the text of each row."""

    def __init__(self) -> None:
        self.terms: dict[tuple[Any, ...], int] = {}
        self.steps: dict[str, int] = {}
        self._places: dict[Expr | Theorem, int] = {}

    def _term(self, tree: Expr) -> int:
        if tree not in self._places:
            self._places[tree] = self.terms.setdefault(self._row(tree), len(self.terms))
        return self._places[tree]

    def _row(self, tree: Expr) -> tuple[Any, ...]:
        match tree:
            case App(op, args):
                return op, *map(self._term, args)
            case Num(value):
                return "number", exact_text(value)
            case Var(name, sort):
                return "variable", name, sort
            case Function(name, parameters, sort):
                return "function", name, parameters, sort
        assert isinstance(tree, Lambda)
        variable = opened(tree)[0] if tree.shown in variables(tree) else tree.shown
        return "lambda", self._term(variable), self._term(tree(variable))

    def data(self, value: object) -> Any:
        """A theorem must have been added by `evidence`."""
        if isinstance(value, Expr | Fraction):
            return self._term(num(value) if isinstance(value, Fraction) else value)
        if isinstance(value, Theorem):
            return {"step": self._places[value]}
        if isinstance(value, Table):
            return self.data([value.entries, value.default])
        if isinstance(value, Mapping | list | tuple):
            return [self.data(each) for each in (value.items() if isinstance(value, Mapping) else value)]
        return value

    def evidence(self, evidence: Evidence) -> Any:
        for step in derivation(*evidence.theorems, *evidence.shown):
            row = _text([step.rule, *self.data(step.arguments)])
            self._places[step] = self.steps.setdefault(row, len(self.steps))
        return self.data(evidence)

    def adopted(self, proof: str) -> Any:
        """The evidence of a `proof_text`, whose terms and steps join those that are here."""
        document = json.loads(proof)
        terms: list[int] = []
        steps: list[int] = []

        def moved(data: Any) -> Any:
            if type(data) is list:
                return [terms[each] if type(each) is int else moved(each) for each in data]
            return {"step": steps[data["step"]]} if type(data) is dict else data

        for op, *parts in document["terms"]:
            row = (op, *[terms[x] if type(x) is int else tuple(x) if type(x) is list else x for x in parts])
            terms.append(self.terms.setdefault(row, len(self.terms)))
        for row in document["steps"]:
            steps.append(self.steps.setdefault(_text(moved(row)), len(self.steps)))
        return moved(document["evidence"])

    def file_text(self, claims: list[dict[str, Any]], leaves: Sequence[Any] = ()) -> str:
        """One row to a line, so that a row's number can be found."""
        tables = {"terms": map(_text, self.terms), "steps": self.steps, "claims": map(_text, claims)}
        tables |= {"leaves": map(_text, leaves)} if leaves else {}
        parts = (f'"{name}": [\n' + ",\n".join(rows) + "\n]" for name, rows in tables.items())
        return f'{{"format": {FORMAT},\n' + ",\n".join(parts) + "}\n"


def proof_text(evidence: Evidence) -> str:
    """The evidence as plain data that stands alone."""
    writer = Writer()
    own = _text(writer.evidence(evidence))
    return f'{{"terms":{_text([*writer.terms])},"steps":[{",".join(writer.steps)}],"evidence":{own}}}'
