"""Everything that makes a voice."""
