"""The program, and everything that touches the outside world."""
