"""The schemes, automata and theorems that users hold."""
