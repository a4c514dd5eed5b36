# Three points a syllable, with a separate tree for phrase-final words.
name: tree
leaf_size: 10
shrinkage: 200
word_classes: true  # it may ask about parts of speech
