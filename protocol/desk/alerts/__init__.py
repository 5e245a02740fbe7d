"""Alerts: their grammar, their words, and the watch that is kept for them."""
