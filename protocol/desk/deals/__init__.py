"""What follows a trade: deals, unmatched legs, and the plans that allocate and otherwise manage them."""
