"""Training of the front end's models."""
