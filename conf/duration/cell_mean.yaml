# A sum of products with one table: the mean of each combination of factors.
name: cell_mean
formula: "phone:stress:position:role:next_voicing:next_manner"
shrinkage: 2
