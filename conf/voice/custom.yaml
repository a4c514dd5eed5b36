# Your own recordings: give voice.name and voice.corpus.
name: custom
