"""From chosen units to samples, and from samples to files."""
