"""Results in; terminal text, JSON, JUnit, LaTeX and HTML out. Nothing is decided here."""
