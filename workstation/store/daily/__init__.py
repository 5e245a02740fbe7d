"""The exchange's daily files on disk: finding, reading and checking them."""
