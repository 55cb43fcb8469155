"""Finite automata with output, and the algebra on them. Nothing here knows of sequences."""
