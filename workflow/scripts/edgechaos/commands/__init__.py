"""The commands that ask about a user's network: their flags, default folders and printing."""
