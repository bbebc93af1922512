"""Edge-list files: reading them as people publish them, and writing our own."""
