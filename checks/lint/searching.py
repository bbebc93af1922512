"""Put lint's problems to the provers, and keep what they find for the next run.

A kept proof or witness is replayed by the kernel. All that is taken as it stands is that a search found
nothing, and that is kept only if the clock took no part in it.
"""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace

from checks.kernel.terms import Expr
from checks.latex.tokens import Token
from checks.lint.facts import Fact, Question
from checks.provers import store
from checks.provers.budget import BACKSTOP_SECONDS
from checks.provers.cache import remembered
from checks.provers.certificates.certify import written
from checks.provers.certificates.writing import Writer
from checks.provers.decide import attempt
from checks.provers.outcome import Outcome, Problem

# The searches of this process that the clock ended.
CUT_SHORT: list[Problem] = []


def search(question: Question, problem: Problem, effort: int, *, refutes: bool = True) -> Outcome:
    def settle() -> Outcome:
        outcome = attempt(problem, effort, BACKSTOP_SECONDS, refutes=refutes)
        CUT_SHORT.extend([problem] * outcome.timed_out)
        return written(outcome) if question.cache and outcome.certified else outcome

    # A proof from a harder search must not answer an easier one, or a second run would print other `uses`.
    kind = ["lint", effort, refutes]
    return remembered(question.cache, problem, settle, search=kind, kind=kind)


def key_of(question: Question) -> str:
    """Of all that the question says, but not of where it stands, so that an edit elsewhere leaves it."""
    facts = (*question.facts, *question.named)
    sentences = sorted({question.sentence, *(fact.sentence for fact in facts)})
    steps = sorted({fact.step for fact in facts if fact.step is not None})
    names = question.relation.letters.union(*(fact.names | fact.letters for fact in facts))
    writer = Writer()

    def content(part: object) -> object:
        if isinstance(part, Token):
            return part.text
        if isinstance(part, Expr):
            return writer.data(part)
        if isinstance(part, Fact):
            step = None if part.step is None else steps.index(part.step)
            part = replace(part, sentence=sentences.index(part.sentence), step=step)
        if is_dataclass(part):
            return [content(getattr(part, each.name)) for each in fields(part) if each.compare]
        if isinstance(part, Mapping):  # Its numbers are those of steps.
            return [[content(key), isinstance(each, int) or content(each)] for key, each in part.items()]
        if isinstance(part, frozenset):
            return sorted(part)
        return [*map(content, part)] if isinstance(part, list | tuple) else writer.data(part)

    placeless = replace(
        question,
        step=question.chain_steps.index(question.step),
        sentence=sentences.index(question.sentence),
        chain_steps=tuple(steps.index(each) for each in question.chain_steps if each in steps),
        usual={name: question.usual[name] for name in sorted(names & question.usual.keys())},
    )
    return store.key_for(["lint", content(placeless), [*writer.terms]])
