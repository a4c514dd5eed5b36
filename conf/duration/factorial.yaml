# A sum of products with one term, and one factor to each table.
name: factorial
formula: "phone * stress * position * role * tone * next_voicing * next_manner * previous_manner * syllable_size"
shrinkage: 10
