"""One module a format. Each has `read(file)`, which gives the file's `Contents`."""
