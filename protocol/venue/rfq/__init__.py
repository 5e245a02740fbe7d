"""Private requests for quote on the practice exchange (Native 3.4, 8.2)."""
