"""A drafted ledger as TOML, for a person to correct."""

import json
import re
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from checks.ledger.load import load_ledger
from checks.ledger.model import FORMAT, Role, grouped
from checks.ledger.run import task_for
from checks.lint.draft import DraftScope, Guess
from constructions.errors import InputError

_HEAD = f"""\
# A draft: the roles and the integers are guesses. Correct them before you trust a verdict.
# Above all, what the paper derives must be a claim, and never stand under `assume`.
format = {FORMAT}
notation = "latex"
"""
# A part of a draft may have no claim of its own, and a ledger needs one.
_ANY_CLAIM = (
    '[[scope]]\nlabel = "starchord-trial"\n[[scope.claim]]\nid = "starchord-trial"\nformula = "0<1"\n'
)


def draft_counts(scopes: Sequence[DraftScope]) -> dict[str, int]:
    kinds = Counter(guess.role or bool(guess.skipped) for scope in scopes for guess in scope.guesses)
    names = {"hypotheses": Role.HYPOTHESIS, "definitions": Role.DEFINITION, "claims": Role.CLAIM}
    return {
        **{name: kinds[role] for name, role in names.items()},
        "skipped": kinds[True],
        "to_do": kinds[False],
    }


def draft_toml(scopes: Sequence[DraftScope]) -> str:
    numbers: Counter[str] = Counter()
    return _HEAD + "".join(f"{line}\n" for scope in scopes for line in _scope(scope, scopes, numbers))


def loadable(scopes: Sequence[DraftScope]) -> list[DraftScope]:
    """The draft, with each relation that a ledger cannot take left to a person."""
    kept: list[DraftScope] = []
    for parts in grouped((scope.label, scope) for scope in scopes).values():
        if not _fault(parts):
            kept += parts
            continue
        growing = [replace(scope, guesses=[]) for scope in parts]
        for scope, own in zip(parts, growing, strict=True):
            for guess in scope.guesses:
                own.guesses.append(guess)
                if not guess.problem and (fault := _fault(_with_outer(own, growing))):
                    own.guesses[-1] = Guess(guess.printed, guess.part, problem=fault)
        # A later relation of an outer scope may clash with one of an inner scope.
        fault = _fault(growing)
        kept += [
            replace(
                each, guesses=[Guess(x.printed, x.part, problem=x.problem or fault) for x in each.guesses]
            )
            if fault
            else each
            for each in growing
        ]
    return kept


def _with_outer(scope: DraftScope, scopes: Sequence[DraftScope]) -> list[DraftScope]:
    outer = next((each for each in scopes if scope.extends and each.id == scope.extends), None)
    return [*_with_outer(outer, scopes), scope] if outer else [scope]


def _fault(scopes: Sequence[DraftScope]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "draft.toml")
        path.write_text(draft_toml(scopes) + _ANY_CLAIM, encoding="utf-8")
        try:
            ledger = load_ledger([path])
            for claim in ledger.claims:
                task_for(claim, ledger)
        except InputError as fault:
            return str(fault).rpartition(": ")[2].replace(str(path), "the draft")
    return ""


def _scope(scope: DraftScope, scopes: Sequence[DraftScope], numbers: Counter[str]) -> Iterator[str]:
    outer = [guess for each in _with_outer(scope, scopes)[:-1] for guess in each.guesses]
    inherited = {name.name for guess in outer for name in guess.symbols}
    declared = {x.name: x for guess in scope.guesses for x in guess.symbols if x.name not in inherited}
    functions = dict(pair for guess in scope.guesses for pair in guess.functions)
    yield ""
    if scope.label:
        yield "[[scope]]"
        names = {"id": scope.extends and scope.id, "label": scope.label, "title": scope.title}
        yield from (
            f"{key} = {_string(text)}" for key, text in {**names, "extends": scope.extends}.items() if text
        )
    for key, integer in (("integers", True), ("reals", False)):
        if symbols := [
            _string(each.tex or each.name) for each in declared.values() if each.integer == integer
        ]:
            yield f"{key} = [{', '.join(symbols)}]"
    if functions:
        arities = ", ".join(f"{_string(name)} = {arity}" for name, arity in functions.items())
        yield f"functions = {{ {arities} }}"
    for key, role in (("assume", Role.HYPOTHESIS), ("define", Role.DEFINITION), ("skip", None)):
        if rows := [_row(each) for each in scope.guesses if each.role is role and not each.problem]:
            yield from (f"{key} = [", *rows, "]")
    # These stay out of the ledger, so `check --paper` lists them until a person has dealt with each.
    for guess in (each for each in scope.guesses if each.problem):
        yield _one_line(f"# TO DO, {guess.part}, line {guess.printed.place.line}: {guess.printed.tex}")
        yield _one_line(f"#   {guess.problem}")
    stem = re.sub(r"[^A-Za-z0-9.:-]+", "-", scope.label).strip(".:-") or "claim"
    for guess in (each for each in scope.guesses if each.role is Role.CLAIM):
        numbers[stem] += 1
        yield from ("", "[[scope.claim]]", f'id = "{stem}.{numbers[stem]}"', *_fields(guess))


def _fields(guess: Guess) -> list[str]:
    texts = {
        "formula": guess.printed.tex,
        "part": guess.part.removesuffix("statement"),
        "reason": guess.skipped,
    }
    return [f"{key} = {_string(text)}" for key, text in texts.items() if text]


def _row(guess: Guess) -> str:
    fields = _fields(guess)
    return f"  {{ {', '.join(fields)} }}," if len(fields) > 1 else f"  {_string(guess.printed.tex)},"


def _one_line(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text)


def _string(text: str) -> str:
    text = _one_line(text)
    return f"'{text}'" if "\\" in text and "'" not in text else json.dumps(text, ensure_ascii=False)
