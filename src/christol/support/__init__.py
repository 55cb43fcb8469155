"""What every layer shares: integers, limits, text files, and the record of what a result is about."""
