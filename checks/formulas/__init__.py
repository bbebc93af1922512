"""One immutable tree for every formula, and everything that reads, evaluates or prints it."""
