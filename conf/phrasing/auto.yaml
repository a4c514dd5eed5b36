# Punctuation, and the n-gram model's further pauses if those match the speaker's better.
name: auto
base_weight: 0.3 # what a word of the shipped English statistics counts for, beside one of the speaker's
