"""The second route from an extraction to its terms and its scheme: recurrences that hold for all primes at once."""
