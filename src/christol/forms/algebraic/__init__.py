"""Algebraic power series: exact arithmetic, roots of equations, and the residue formula."""
