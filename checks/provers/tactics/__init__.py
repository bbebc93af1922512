"""Untrusted proof methods, one to a file. Each only proposes steps to the kernel."""
