"""This package plans the jobs of a run, decides which are stale, and runs and follows them."""

import sys

from edgechaos.compat.engine import FormerName

sys.meta_path.insert(0, FormerName())
