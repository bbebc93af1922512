"""Terms, axioms and rules: all that a verdict trusts. It checks, and searches for nothing."""
