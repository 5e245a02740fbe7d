"""Silos and their certificates, from loading to delivery (7.6)."""
