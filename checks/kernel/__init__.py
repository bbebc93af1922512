"""Terms, axioms and rules. This checks proofs and witnesses, searches for nothing, and needs only Python."""
