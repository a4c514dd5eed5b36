name: punctuation
