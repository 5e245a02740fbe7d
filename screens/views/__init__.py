"""What the pages that have several views share."""
