"""The shared core: no sockets, files, clock or terminal."""
