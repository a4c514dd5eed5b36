"""Makes recordings from different microphones or rooms sound alike and quiet, so that their units can be joined."""
