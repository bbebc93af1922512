"""How hard to try. Effort is counted in solver steps, so that verdicts do not depend on the machine."""

import time
from dataclasses import dataclass, field, replace

from checks.provers.solver import CORE, Limit

# Each round gives every solver call this many steps, and lets tactics nest this deep.
ROUNDS = ((8_000, 0), (20_000, 1), (60_000, 2), (200_000, 3), (1_000_000, 4), (10_000_000, 4))


class OutOfTimeError(Exception):
    """The time for the whole claim is spent."""


@dataclass(frozen=True)
class Budget:
    """The deadline only ever ends a search. It never steers one, so it is no part of a cache's key."""

    steps: int
    depth: int
    deadline: float = field(compare=False)

    def seconds_left(self) -> float:
        left = self.deadline - time.monotonic()
        if left <= 0:
            raise OutOfTimeError
        return left

    def limit(self, engine: str = CORE) -> Limit:
        """The limit for the next solver call."""
        # Z3 does not count all of its work, so one call never gets all of the time.
        return Limit(self.steps, min(self.seconds_left(), 0.5 + self.steps / 250_000), engine)

    def at_depth(self, depth: int) -> "Budget":
        return replace(self, depth=depth)

    def deeper(self) -> "Budget":
        return self.at_depth(self.depth - 1)

    def aside(self) -> "Budget":
        """For a side condition, which gets only the plain tactics."""
        return self.at_depth(min(self.depth, 0) - 1)
