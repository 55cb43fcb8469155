"""A claim, from its tree to its verdict.

meaning, wording      the tree as an expression, and that in words
plain                 the same with each comparison marked as a congruence or an order, and fewer kinds of node
variables, values     indices and numbers as automata
truth, families       statements as automata
linear                numbers as schemes
deciding              the least values at which a claim fails, by either of those
"""
