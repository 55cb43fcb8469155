"""Exact answers, for all n, from an automaton that reads the least significant digit first.

Every function here takes an automaton all of whose states are reachable.
"""
