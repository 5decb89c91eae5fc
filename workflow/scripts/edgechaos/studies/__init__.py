"""Each question beyond the paper has a folder here, whose __init__.py declares its stages."""
