"""Condition states: a Markov chain on ordered grades, and how often to inspect."""
