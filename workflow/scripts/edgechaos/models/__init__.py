"""The two kinds of dynamics that a network can follow: coupled maps, and Boolean rules."""
