"""Binomial sums as constant terms, after Bostan, Lairez and Salvy, "Multiple binomial sums"."""
