"""The Deals screen: allocation, unmatched legs, plans, and the firm's clients and dealers."""
