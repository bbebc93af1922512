"""Finite checks: objects are built and measured, and the ledger compares them with its formulas."""
