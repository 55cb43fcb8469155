"""Sequences whose generating function is rational in one variable: far terms and periods, with no scheme."""
