"""Each part as a description, from which both its outline and its solid follow."""
