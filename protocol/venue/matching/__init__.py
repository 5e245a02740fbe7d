"""The matching engine. It speaks the model's terms and knows no wire format."""
