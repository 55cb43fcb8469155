"""From an Extraction to its minimal linear scheme, and from a scheme to its automaton."""
