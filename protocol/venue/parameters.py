"""Who may log on, and the exchange's limits. N and M cite the Native and MITCH specifications."""

from msgspec import Struct

from protocol.model.secret import Secret
from protocol.venue.nutron.parameters import NutronParameters


class Credentials(Struct, frozen=True):
    comp_id: str
    password: Secret


DEALER = Credentials("PRAC01", Secret("Practice1"))
COLLEAGUE = Credentials("PRAC02", Secret("Practice2"))
FEED_USER = Credentials("PRACM1", Secret("Practice3"))
FX_DEALER = Credentials("PRAC03", Secret("Practice4"))
FX_COLLEAGUE = Credentials("PRAC04", Secret("Practice5"))
FX_FEED_USER = Credentials("PRACM2", Secret("Practice6"))
FIRM = "PRAC"
TRADER = "GR1_001215"
ACCOUNT = "1001"

EQUITIES_PARTITION = 1
DERIVATIVES_PARTITION = 2
PARTITIONS = (EQUITIES_PARTITION, DERIVATIVES_PARTITION)


class Parameters(Struct, frozen=True, kw_only=True):
    """Times are in seconds, and quotas are for one CompID and one day."""

    gateway_users: tuple[Credentials, ...] = (DEALER, COLLEAGUE)
    """All of one firm. Market Operations acts for the first."""
    feed_users: tuple[Credentials, ...] = (FEED_USER,)
    fx_gateway_users: tuple[Credentials, ...] = (FX_DEALER, FX_COLLEAGUE)
    fx_feed_users: tuple[Credentials, ...] = (FX_FEED_USER,)
    password_days: int = 30
    failures_before_lock: int = 5

    logon_timeout: float = 15  # N 4.5
    waiting_messages: int = 500  # N 4.5
    gateway_heartbeat: float = 3  # N 4.5.3
    gateway_missed_heartbeats: int = 3
    messages_a_second: int = 100  # N 4.7
    breaches_allowed: int = 5
    breach_period: float = 30

    recovery_heartbeat: float = 5  # N 5.2
    recovery_missed_heartbeats: int = 5
    recovery_page: int = 2000  # N 5.4
    recovery_requests: int = 1000
    recovery_idle: float = 15  # N 5.5

    feed_heartbeat: float = 2  # M 3.1
    feed_idle: float = 5  # M 7.1
    feed_queued_requests: int = 10
    replay_cache: int = 250_000  # M 7.1.1
    replay_logins: int = 1000
    replay_requests: int = 1000
    snapshot_logins: int = 500  # M 7.1.2
    snapshot_requests: int = 500

    nutron: NutronParameters = NutronParameters()
