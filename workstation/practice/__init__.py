"""The practice exchange's sockets and process."""
