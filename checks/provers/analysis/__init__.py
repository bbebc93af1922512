"""Methods for the lemmas of analysis. Floats plan each step, so that little is tried that cannot work."""
