"""The records that downloads and live updates carry, by subject. Their numbers are not message types."""
