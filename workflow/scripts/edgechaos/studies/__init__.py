"""A folder for each question beyond the paper. Its __init__.py declares its stages."""
