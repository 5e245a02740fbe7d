"""Silo certificates: the register, delivery cover, tenders, and the spot-basis market."""
