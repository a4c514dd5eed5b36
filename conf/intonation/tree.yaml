# Three points a syllable, with a separate tree for phrase-final words.
name: tree
leaf_size: 10
shrinkage: 200
