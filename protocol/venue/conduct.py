"""A tally of what clients have done, by which a test can judge their manners."""

from msgspec import Struct


class Conduct(Struct):
    """Counted from the start of the exchange, whatever the day."""

    logons: int = 0
    """Accepted on the gateway's real-time channel."""
    failed_logons: int = 0
    """Refused on any service."""
    throttle_breaches: int = 0
    malformed_messages: int = 0
    recovery_logons: int = 0
    recovery_requests: int = 0
    replay_logins: int = 0
    replay_requests: int = 0
    snapshot_logins: int = 0
    snapshot_requests: int = 0
    mass_cancels_in_start_of_trading: int = 0
    repeated_client_order_ids: int = 0
