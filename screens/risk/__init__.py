"""The Risk screen: positions and profit, margin, and the use of limits."""
