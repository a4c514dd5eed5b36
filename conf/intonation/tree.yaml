# Three points a syllable, with a separate tree for phrase-final words.
name: tree
leaf_size: 20
shrinkage: 200
