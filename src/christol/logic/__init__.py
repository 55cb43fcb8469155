"""Sets of integers as automata: their members, their regular expressions, and the claims that define them."""
