"""Ledgers: a paper's scopes and claims as data, and the run that decides them."""
