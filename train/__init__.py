"""Everything that makes a voice."""

import os

# Threads that spin while they wait for each other crawl as soon as another program wants a core. A build shares no
# operation among threads, but NumPy would, and so do an evaluation's models.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("GOMP_SPINCOUNT", "30000")
