"""How hard to try. Effort is counted in solver steps, so that verdicts do not depend on the machine."""

import time
from dataclasses import dataclass

from checks.provers.solver import Limit

# Each round tries every method, with this many steps for each solver call.
ROUNDS = (100_000, 1_000_000, 10_000_000)


class OutOfTimeError(Exception):
    """The time for the whole claim is spent."""


@dataclass(frozen=True)
class Budget:
    steps: int
    deadline: float

    def limit(self) -> Limit:
        """The limit for the next solver call."""
        left = self.deadline - time.monotonic()
        if left <= 0:
            raise OutOfTimeError
        # Z3 does not count all of its work, so one call never gets all of the time.
        return Limit(self.steps, min(left, 1 + self.steps / 500_000))
