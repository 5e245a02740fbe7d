"""The Markets screen, with a module for each of its views."""
