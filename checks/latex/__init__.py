"""Files to a document: tokens, macros, environments, labels, and relations with their places."""
