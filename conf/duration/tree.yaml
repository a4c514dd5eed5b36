# One tree for the log duration of every phone.
name: tree
leaf_size: 5
shrinkage: 50
