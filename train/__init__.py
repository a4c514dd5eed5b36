"""Everything that makes a voice."""

import os

# By default idle OpenMP threads spin for so long that a build crawls as soon as another program wants a core.
os.environ.setdefault("GOMP_SPINCOUNT", "30000")
