# The speaker's own contours, chosen by target and continuity cost.
name: selection
unit: auto       # accent_group or syllable; auto is the syllable where the corpus has tones
order: 4         # of the Bézier curves
continuity: 0.5  # the cost of a jump between two contours
typicality: 2.0  # the cost of straying from the usual contour in that context; 0 judges by the text alone
leaf_size: 10    # of the tree that knows the usual contour
shrinkage: 60
