# A polynomial for the phrase plus one for each unit.
name: jema
unit: auto   # accent_group or syllable; auto is the syllable where the corpus has tones
joint: true  # false extracts each contour's polynomials first and models them afterwards
phrase_order: 2
order: 4
leaf_size: 10
shrinkage: 200
word_classes: true  # the trees may ask about parts of speech
