"""What happens after a trade: allocations, give-ups, reported trades, corrections and exercises (7.4, 7.12)."""
