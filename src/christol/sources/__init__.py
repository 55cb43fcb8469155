"""What a question is asked of: a formula, a scheme or an automaton, behind one small protocol."""
