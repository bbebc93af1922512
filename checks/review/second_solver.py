"""Have cvc5 decide every obligation again, from the same SMT-LIB text that is exported."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial

from checks.ledger.results import Result
from checks.ledger.run import Progress
from checks.provers.outcome import Obligation
from checks.provers.workers import OUT_OF_TIME, Lost, run_all

UNKNOWN = "unknown"
MAX_SECONDS = 0.6
# Tried in turn until one answers. The count of steps usually ends an attempt before the clock does.
_ATTEMPTS: tuple[dict[str, str], ...] = (
    {"rlimit-per": "40000", "decision": "justification", "nl-cov-var-elim": "false"},
    {"rlimit-per": "15000", "nl-ext": "none", "nl-cov": "true"},
)


@dataclass(frozen=True)
class SecondOpinion:
    """`answers` maps the text of each distinct obligation to cvc5's `sat`, `unsat` or `unknown`.

    `failures` has the cause for each that cvc5 did not just give up on: it crashed, or refused the text.
    """

    answers: Mapping[str, str]
    confirmed: int
    disputed: tuple[tuple[Result, Obligation], ...]
    failures: tuple[str, ...] = ()

    def confirmed_among(self, obligations: Iterable[Obligation]) -> int:
        return sum(self.answers[each.body] == each.status for each in obligations)


def ask_cvc5(obligation: Obligation, seconds: float) -> str:
    """Runs in this process and may overrun: `second_opinion` calls it in workers."""
    import cvc5

    for options in _ATTEMPTS:
        solver = cvc5.Solver(cvc5.TermManager())
        for name, setting in {**options, "tlimit-per": str(int(1000 * seconds / len(_ATTEMPTS)) + 1)}.items():
            solver.setOption(name, setting)
        parser = cvc5.InputParser(solver)
        script = f"(set-logic {obligation.logic})\n{obligation.body}\n"
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "obligation")
        while not (command := parser.nextCommand()).isNull():
            if complaint := command.invoke(solver, parser.getSymbolManager()).strip():
                raise ValueError(complaint)  # An answer about part of the script would mean nothing.
        answer = solver.checkSat()
        if not answer.isUnknown():
            return "sat" if answer.isSat() else "unsat"
    return UNKNOWN


def second_opinion(
    results: Iterable[Result], *, seconds: float, jobs: int | None, progress: Progress | None = None
) -> SecondOpinion:
    import cvc5  # noqa: F401  Loaded once here, and not in each forked worker.

    owned = [(result, each) for result in results for each in result.outcome.obligations]
    distinct = list({each.body: each for _, each in owned}.values())
    seconds = min(seconds, MAX_SECONDS)
    answers = dict.fromkeys((each.body for each in distinct), UNKNOWN)
    failures = []
    found = run_all(partial(ask_cvc5, seconds=seconds), distinct, seconds=seconds, jobs=jobs)
    for done, (index, answer) in enumerate(found, 1):
        answers[distinct[index].body] = UNKNOWN if isinstance(answer, Lost) else answer
        if isinstance(answer, Lost) and answer.reason != OUT_OF_TIME:
            failures.append(answer.reason)
        if progress:
            progress(done, len(distinct))
    return SecondOpinion(
        answers,
        sum(answers[each.body] == each.status for each in distinct),
        tuple((result, each) for result, each in owned if answers[each.body] not in (each.status, UNKNOWN)),
        tuple(sorted(failures)),
    )
