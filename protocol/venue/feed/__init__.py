"""The MITCH feed, with its replay and recovery channels. Clauses cited here are MITCH's."""
