"""The made-up market: its traders, its auctions and its news."""
