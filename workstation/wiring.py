"""Builds the core's links from the settings."""

from protocol.mitch.feed import Feed, LineProfile
from protocol.mitch.visit import Login
from protocol.model.ledger import Ledger
from protocol.model.secret import Secret
from protocol.model.text import printable
from protocol.native import admin
from protocol.native import gateway as native
from protocol.native import password as native_password
from protocol.native import session as native_session
from protocol.native.dialects import BASIC, ENHANCED
from protocol.native.translate import Sender
from protocol.nutron import gateway as nutron
from protocol.nutron import password as nutron_password
from protocol.nutron import session as nutron_session
from protocol.nutron.codes import GRAIN_MARKET
from protocol.nutron.session import Identity
from protocol.trading import OrderLink
from workstation.clock import Clock
from workstation.config import GatewaySection, NativeSection, NutronSection, Settings


def gateways(settings: Settings, passwords: dict[str, Secret], ledger: Ledger, clock: Clock) -> dict[str, OrderLink]:
    links: dict[str, OrderLink] = {}
    for name, section in settings.gateways.items():
        password = passwords[f"gateways.{name}"]
        if isinstance(section, NativeSection):
            links[name] = native.Gateway(name, _native_profile(section), password, ledger)
        else:
            mutual, cfds_on = bool(section.mutual), _cfds_on(name, section, settings)
            profile = nutron.Profile(section.address, section.secondary, _identity(section), mutual, cfds_on)
            links[name] = nutron.Gateway(name, profile, password, ledger, clock.now)
    return links


def _cfds_on(name: str, section: NutronSection, settings: Settings) -> str:
    """A CFD's row names no market, and may come on each of a dealer's connections. Equity derivatives take it."""
    markets = {
        key: each.market
        for key, each in settings.gateways.items()
        if isinstance(each, NutronSection) and (each.member, each.dealer) == (section.member, section.dealer)
    }
    taker = min(markets, key=lambda key: markets[key] == GRAIN_MARKET)
    return "" if taker == name else taker


def password_change(
    section: GatewaySection, old: Secret, new: Secret, clock: Clock
) -> native_password.PasswordChange | nutron_password.PasswordChange:
    now = clock.monotonic()
    if isinstance(section, NutronSection):
        return nutron_password.PasswordChange(section.address, _identity(section), old, new, clock.now, now)
    return native_password.PasswordChange(section.address, section.logon, old, new, now)


def bare_session(
    section: GatewaySection, password: Secret, clock: Clock
) -> native_session.Session | nutron_session.Session:
    """A logon with no gateway behind it, so it recovers nothing. It does not ask for cancel on disconnect."""
    if isinstance(section, NutronSection):
        identity = _identity(section)._replace(cancel_on_disconnect=False)
        return nutron_session.Session(section.address, identity, password, clock.now, clock.monotonic())
    logon = admin.Logon(comp_id=section.comp_id, password=password, new_password=Secret())
    catalogue = (ENHANCED if section.is_enhanced else BASIC).catalogue
    return native_session.Session(section.address, logon, native_session.REAL_TIME, clock.monotonic(), catalogue)


def _native_profile(section: NativeSection) -> native.GatewayProfile:
    spare, spare_recovery = section.secondary, section.secondary_recovery
    return native.GatewayProfile(
        primary=native.Site(section.address, section.recovery),
        secondary=native.Site(spare, spare_recovery) if spare and spare_recovery else None,
        comp_id=section.comp_id,
        partitions=section.partitions,
        sender=Sender(section.trader or "", section.cancel_on_disconnect),
        reject_codes={int(code): printable(words) for code, words in (section.reject_codes or {}).items()},
        dialect=ENHANCED if section.is_enhanced else BASIC,
    )


def _identity(section: NutronSection) -> Identity:
    return Identity(*(getattr(section, name) for name in Identity._fields))


def feeds(settings: Settings, passwords: dict[str, Secret], ledger: Ledger) -> dict[str, Feed]:
    links = {}
    logins: dict[str, Login] = {}
    for name, section in settings.feeds.items():
        login = None
        if section.comp_id and section.logs_in:
            login = logins.setdefault(section.comp_id, Login(section.comp_id, passwords[f"feeds.{name}"]))
        lines = [
            LineProfile(letter, line.address, line.group, line.replay, line.recovery)
            for letter, line in section.lines.items()
        ]
        links[name] = Feed(name, section.gateway, lines, login, ledger)
    return links
