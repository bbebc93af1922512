"""Reading a LaTeX manuscript, without running TeX, and matching it to a ledger."""
