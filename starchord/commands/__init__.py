"""One module for each command. Each imports its machinery inside the function, so `--help` is instant."""
