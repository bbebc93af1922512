"""Formulas, provers, the manuscript reader, the ledger and the finite checks."""
