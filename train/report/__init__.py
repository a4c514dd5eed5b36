"""How a build ends: the voice speaks, and one HTML page says what it is made of and what to mend."""
