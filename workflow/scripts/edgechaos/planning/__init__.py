"""From a config to jobs: their cases, paths, settings and cost."""
