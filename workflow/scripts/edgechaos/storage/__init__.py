"""This package writes and reads files safely, each with the record of how it was made."""
