"""Private requests for quote, as requester and as market maker."""
