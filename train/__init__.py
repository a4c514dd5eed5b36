"""Everything that makes a voice."""

import os

# OpenMP's idle threads spin by default, which makes a build many times slower as soon as another program wants a core.
os.environ.setdefault("GOMP_SPINCOUNT", "3000")
