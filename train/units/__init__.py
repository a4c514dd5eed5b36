"""From alignments to measured units, and from those to a voice's inventory."""
