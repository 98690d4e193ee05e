"""One module a database format. A released one is never edited."""
