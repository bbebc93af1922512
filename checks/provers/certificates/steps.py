"""Drop the steps of a certificate that its contradiction does not need."""

from collections.abc import Sequence
from typing import Any

from checks.kernel.arithmetic import Known, Signs, Step, lesson
from checks.kernel.terms import Expr


class _Watched(Known):
    """Notes the terms whose signs are looked up, and those whose signs change."""

    def __init__(self, known: Known) -> None:
        super().__init__(known)
        self.read: set[Expr] = set()
        self.changed: set[Expr] = set()

    def get(self, term: Expr, default: Any = None) -> Any:
        self.read.add(term)
        return super().get(term, default)

    def __setitem__(self, term: Expr, signs: Signs) -> None:
        self.changed.add(term)
        super().__setitem__(term, signs)


def trimmed(steps: Sequence[Step], known: Known) -> tuple[list[Step], set[Expr]]:
    """The steps that matter, and the terms whose signs they look up."""
    watched, trace = _Watched(known), []
    for step in steps:
        watched.read, watched.changed, is_last = set(), set(), step.kind == "zero"
        watched.seen.clear()
        if is_last:
            watched.signs(step.subject)
        elif step.kind == "case":
            inner = _Watched(watched)
            kept, needs = trimmed(step.steps, Known(inner)) if inner.learn(step.subject) else ([], set())
            if is_last := bool(kept) and needs.isdisjoint(inner.changed):
                trace.append((kept, needs, set[Expr]()))  # The case was never used.
                break
            step, watched.read = Step("case", step.subject, tuple(kept)), needs | inner.read
        if not is_last and (learned := lesson(step)):
            is_last = not watched.learn(learned)
        trace.append(([step], watched.read, watched.changed))
        if is_last:
            break
    kept, needs, _ = trace.pop()
    for earlier, read, changed in reversed(trace):
        if not changed.isdisjoint(needs):
            kept, needs = earlier + kept, needs | read
    return kept, needs
