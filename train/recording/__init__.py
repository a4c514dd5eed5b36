"""The page behind `train.record`: it records a script into a corpus, checks each take, and builds the voice."""
