"""From the automaton of a set of n to a short statement that holds exactly on that set.

sample      numbers that tell the states of the automaton apart
atoms       simple statements on digits, with their truth on the sample
families    the families (c·i + d)·p^(e·j + f) + g that the sample allows
cover       a short union of conjunctions that agrees with the sample
weights     a weighted count of digits that has given values mod k
search      the loop that compares each guess with the automaton, and adds what it gets wrong to the sample
"""
