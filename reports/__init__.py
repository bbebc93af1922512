"""Results in; terminal text, JSON, JUnit, LaTeX and HTML out. Nothing is decided here."""

from constructions.exports import lazy_exports

_MODULES = {"check_json": "check", "check_text": "check", "junit_xml": "ci"}
__all__ = list(_MODULES)
__getattr__ = lazy_exports(__name__, _MODULES)
