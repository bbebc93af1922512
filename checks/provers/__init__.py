"""The search for proofs and witnesses. Nothing here is trusted: the kernel checks every step."""
