"""The only code that knows the config: its keys, and how files spell them."""
