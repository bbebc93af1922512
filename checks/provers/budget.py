"""How hard to try. Effort is counted in solver steps, so that verdicts do not depend on the machine."""

import math
import time
from dataclasses import dataclass, field, replace

from checks.provers.solver import CORE, Limit

# Each round gives every solver call this many steps, and lets tactics nest this deep.
ROUNDS = ((8_000, 0), (20_000, 1), (60_000, 2), (200_000, 3), (1_000_000, 4), (10_000_000, 4))


# With no time limit, work is counted instead, and the clock is only a backstop for a solver that hangs.
UNTIMED = math.inf
BACKSTOP_SECONDS = 600.0
# The first rounds always run to their end, so all claims can share what they find. The rest are metered.
FREE_ROUNDS = 2
# In solver steps. Posing a goal counts as so many steps too.
WORK, STEPS_OF_A_GOAL = 6_000_000, 4_000


class OutOfTimeError(Exception):
    """The time or the work for the whole claim is spent."""


@dataclass(eq=False)
class Meter:
    """The work that one claim has left. It is part of every cache's key, so nothing is inherited for free."""

    left: int


@dataclass(frozen=True)
class Budget:
    """The deadline only ever ends a search. It never steers one, so it is no part of a cache's key."""

    steps: int
    depth: int
    deadline: float = field(compare=False)
    meter: Meter | None = None
    is_brief: bool = False  # Analysis takes only its first look at a goal.

    def charge(self, steps: int = STEPS_OF_A_GOAL) -> None:
        if self.meter is not None:
            self.meter.left -= steps
            if self.meter.left < 0:
                raise OutOfTimeError

    def seconds_left(self) -> float:
        left = self.deadline - time.monotonic()
        if left <= 0:
            raise OutOfTimeError
        return left

    def limit(self, engine: str = CORE) -> Limit:
        """The limit for the next solver call."""
        # Z3 does not count all of its work, so one call never gets all of the time.
        left = min(self.seconds_left(), 10**6)
        return Limit(self.steps, min(left, max(0.5 + self.steps / 250_000, left / 30)), engine)

    def at_depth(self, depth: int) -> "Budget":
        return replace(self, depth=depth)

    def deeper(self) -> "Budget":
        return self.at_depth(self.depth - 1)

    def aside(self) -> "Budget":
        """For a side condition, which gets only the plain tactics."""
        return self.at_depth(min(self.depth, 0) - 1)


def deadline_in(seconds: float) -> float:
    return time.monotonic() + (BACKSTOP_SECONDS if seconds == UNTIMED else seconds)


def rounds(seconds: float) -> list[Budget]:
    deadline, meter = deadline_in(seconds), Meter(WORK) if seconds == UNTIMED else None
    most = WORK // 2 if meter else ROUNDS[-1][0]
    return [
        Budget(min(steps, most), depth, deadline, meter)
        if place >= FREE_ROUNDS
        else Budget(steps, depth, deadline)
        for place, (steps, depth) in enumerate(ROUNDS)
    ]
