"""Builds the core's links from the settings."""

from protocol.mitch.feed import Feed, LineProfile
from protocol.mitch.visit import Login
from protocol.model.ledger import Ledger
from protocol.model.secret import Secret
from protocol.model.text import printable
from protocol.native.gateway import Gateway, GatewayProfile, Site
from protocol.native.translate import Sender
from workstation.config import Settings


def gateways(settings: Settings, passwords: dict[str, Secret], ledger: Ledger) -> dict[str, Gateway]:
    links = {}
    for name, section in settings.gateways.items():
        spare, spare_recovery = section.secondary, section.secondary_recovery
        profile = GatewayProfile(
            primary=Site(section.address, section.recovery),
            secondary=Site(spare, spare_recovery) if spare and spare_recovery else None,
            comp_id=section.comp_id,
            partitions=section.partitions,
            sender=Sender(section.trader or "", section.cancel_on_disconnect),
            reject_codes={int(code): printable(words) for code, words in (section.reject_codes or {}).items()},
        )
        links[name] = Gateway(name, profile, passwords[f"gateways.{name}"], ledger)
    return links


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
