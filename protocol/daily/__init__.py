"""The files that the exchange publishes each evening: their layouts, and what they mean to the desk."""
