name: tree
leaf_size: 20
