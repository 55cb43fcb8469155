"""The text of a claim, as a tree. Its arithmetic is that of formulas, and each word of it has a place in the tree."""
