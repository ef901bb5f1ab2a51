"""One Processing algorithm a file: read, call a study, write."""
