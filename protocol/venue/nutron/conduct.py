"""A tally of what NUTRON clients have done, by which a test can judge their manners."""

from msgspec import Struct


class Conduct(Struct):
    """Counted from the start of the exchange, whatever the day."""

    logons: int = 0
    failed_logons: int = 0
    """Refused password changes count too."""
    malformed_messages: int = 0
    repeated_references: int = 0
    """New orders under a reference that the member has used before."""
    downloads: int = 0
    """Each further set counts as one."""
    re_requests: int = 0
