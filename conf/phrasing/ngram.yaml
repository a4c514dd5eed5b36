name: ngram
base_weight: 0.3 # what a word of the shipped English statistics counts for, beside one of the speaker's
break_bonus: 0.0 # added to the log odds of every break: raise it for more pauses
