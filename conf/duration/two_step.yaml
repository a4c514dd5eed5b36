# A tree times each unit, and a second shares that time among its phones.
name: two_step
unit: auto  # syllable or stress_group; auto is the syllable where the corpus has tones, else the stress group
leaf_size: 10
shrinkage: 100
