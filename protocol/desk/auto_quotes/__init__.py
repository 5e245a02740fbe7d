"""Single-stock futures that the exchange quotes for us."""
