"""From a formula tree to a Form: a sequence that can give its terms and its extractions."""
