"""Bad input, and a step that does not follow."""


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cause; the command line exits 2."""


class UnsoundStepError(Exception):
    """A step does not follow. From a prover this is a bug, and never a verdict."""


def demand(condition: object, fault: str) -> None:
    if not condition:
        raise UnsoundStepError(fault)
