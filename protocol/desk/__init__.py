"""Orders, positions, limits and the order line. Knows no wire format."""
