"""The spot-basis market, where certificates trade at a premium a ton (7.11)."""
