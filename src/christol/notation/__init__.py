"""From text, as people write it, to a formula tree. Nothing here evaluates anything."""
