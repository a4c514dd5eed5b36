# One tree for the log duration of every phone.
name: tree
leaf_size: 5
shrinkage: 50
word_classes: true  # it may ask about parts of speech
