"""A drafted ledger as TOML, for a person to correct."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from checks.ledger.model import FORMAT, Role
from checks.lint.draft import DraftScope, Guess

_HEAD = f"""\
# A draft: the roles and the integers are guesses. Correct them before you trust a verdict.
# Above all, what the paper derives must be a claim, and never stand under `assume`.
format = {FORMAT}
notation = "latex"
"""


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
    return _HEAD + "".join(f"{line}\n" for scope in scopes for line in _scope(scope, numbers))


def _scope(scope: DraftScope, numbers: Counter[str]) -> Iterator[str]:
    yield ""
    if scope.label:
        yield "[[scope]]"
        names = {"id": scope.extends and scope.id, "label": scope.label, "title": scope.title}
        yield from (
            f"{key} = {_string(text)}" for key, text in {**names, "extends": scope.extends}.items() if text
        )
    for key, integer in (("integers", True), ("reals", False)):
        if symbols := [
            _string(each.tex or each.name) for each in scope.symbols.values() if each.integer == integer
        ]:
            yield f"{key} = [{', '.join(symbols)}]"
    if scope.functions:
        arities = ", ".join(f"{_string(name)} = {arity}" for name, arity in scope.functions.items())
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
