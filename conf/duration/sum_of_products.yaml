# `+` parts terms, `*` the tables of a term, `:` the factors that index one table. docs/prosody.md lists the factors.
name: sum_of_products
formula: "phone:previous_manner + phone:stress * role * tone + phone * position:role * next_voicing * next_manner * syllable_size"
shrinkage: 3
