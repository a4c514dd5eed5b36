# `+` parts terms, `*` the tables of a term, `:` the factors that index one table. docs/prosody.md lists the factors.
name: sum_of_products
formula: "phone + phone:stress + phone * position * next_voicing * next_manner * role"
shrinkage: 3
