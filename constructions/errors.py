"""The one error that bad input raises. The kernel holds it, since the kernel can import nothing of ours."""

from checks.kernel.errors import InputError

__all__ = ["InputError"]
