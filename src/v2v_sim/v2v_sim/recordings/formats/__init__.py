"""One module a file format. Each has a `read` that returns a Recording."""
