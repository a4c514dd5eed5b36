"""Phone labels: reading them in place of the aligner's, and exporting the aligner's for Praat."""
