"""The RFQ screen."""
