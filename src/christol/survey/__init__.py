"""One question over many primes, powers and sequences."""
