"""Provers. Only `kernel` can produce a theorem or a verdict; every other module merely proposes."""
