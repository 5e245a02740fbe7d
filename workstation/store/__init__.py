"""What is kept on disk, and the files that are read from it."""
