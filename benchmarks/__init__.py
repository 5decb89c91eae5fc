"""`make bench`: each target against its baseline, side by side on one core."""
