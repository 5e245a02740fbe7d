"""The member's clients and dealers, and what each may do (4.12, 7.5, 7.10)."""
