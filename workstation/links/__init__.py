"""Worker tasks that own sockets and carry bytes to and from the core."""
