"""Names for things: prices, instruments, books, orders and events."""
