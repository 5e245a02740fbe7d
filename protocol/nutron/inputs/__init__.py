"""What a member sends, by subject. `protocol.nutron.catalogue` lists them all by number."""
