"""Judges a document that has no ledger, and drafts one."""
