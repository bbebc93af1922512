"""Holds a manuscript against a ledger."""
