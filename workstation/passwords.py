"""Where passwords come from: the environment, the system keyring, or a prompt."""

import getpass
import os
import warnings
from contextlib import suppress
from typing import NamedTuple

from protocol.model.secret import Secret
from workstation.config import FeedSection, FilesSection, GatewaySection, NativeSection, NutronSection, Settings
from workstation.errors import CommandError, UsageError

_SERVICE = "highveld"
_LONGEST: dict[type, int] = {NativeSection: 25, NutronSection: 24, FeedSection: 10, FilesSection: 128}


class Holder(NamedTuple):
    """A gateway, a feed or the file server: whatever takes a password."""

    name: str
    section: GatewaySection | FeedSection | FilesSection

    @property
    def is_gateway(self) -> bool:
        return isinstance(self.section, GatewaySection)

    @property
    def key(self) -> str:
        if isinstance(self.section, FilesSection):
            return "files"
        return f"{'gateways' if self.is_gateway else 'feeds'}.{self.name}"

    @property
    def keyring_name(self) -> str:
        section = self.section
        if isinstance(section, FilesSection):
            # With the host, so that settings for another server never send it this one's password.
            return f"files {section.user} at {section.address and section.address.host.lower()}"
        return f"gateway {section.logon}" if isinstance(section, GatewaySection) else f"feed {section.comp_id}"


def holders(settings: Settings) -> list[Holder]:
    """Those that trading needs, which the file server is not."""
    return [
        *(Holder(name, gateway) for name, gateway in settings.gateways.items()),
        *(Holder(name, feed) for name, feed in settings.feeds.items() if feed.logs_in),
    ]


def file_server(settings: Settings) -> Holder | None:
    source = settings.files.source if settings.files else FilesSection()
    return Holder("files", source) if source.address and source.user else None


def gather(settings: Settings) -> dict[str, Secret]:
    """Every password that the settings need, by `gateways.NAME` or `feeds.NAME`."""
    # Feeds that share a CompID share its password, which is asked for once.
    found: dict[str, Secret] = {}
    for holder in holders(settings):
        if holder.keyring_name not in found:
            found[holder.keyring_name] = find(holder)
    return {holder.key: found[holder.keyring_name] for holder in holders(settings)}


def find(holder: Holder) -> Secret:
    section = holder.section
    if section.password_env:
        if not os.environ.get(section.password_env):
            raise UsageError(
                f"{holder.key}.password_env names a variable that is not set: {_if_a_name(section.password_env)}. "
                f"Set it, or take out password_env and run: highveld password {holder.key}"
            )
        return checked(holder, os.environ[section.password_env])
    if section.password:
        return checked(holder, section.password.reveal())
    return checked(holder, stored(holder) or ask(holder, f"Password for {holder.keyring_name}: "))


def _if_a_name(variable: str) -> str:
    """A password put here by mistake must not be printed."""
    return variable if variable.isupper() else "(not shown, in case it is the password itself)"


def checked(holder: Holder, text: str) -> Secret:
    longest = _LONGEST[type(holder.section)]
    if not (0 < len(text) <= longest and text.isascii() and text.isprintable()):
        raise UsageError(
            f"The password for {holder.key} must be 1 to {longest} plain ASCII characters, with no line ending. "
            "It was not sent."
        )
    return Secret(text)


def ask(holder: Holder, prompt: str) -> str:
    try:
        with warnings.catch_warnings():
            # With no terminal, getpass would warn and then take an order line from standard input.
            warnings.simplefilter("error", getpass.GetPassWarning)
            return getpass.getpass(prompt)
    except UnicodeError:
        return ""
    except (getpass.GetPassWarning, EOFError):
        raise UsageError(
            f"There is no password for {holder.key}, and no terminal to ask on. "
            f"Set password_env, or run: highveld password {holder.key}"
        ) from None


def stored(holder: Holder) -> str | None:
    import keyring

    try:
        return keyring.get_password(_SERVICE, holder.keyring_name)
    except Exception:  # noqa: BLE001 - each of the keyring's backends fails in its own way
        return None


def store(holder: Holder, password: Secret) -> None:
    import keyring

    with suppress(Exception):
        keyring.set_password(_SERVICE, holder.keyring_name, password.reveal())
    # Some backends fail with an error of their own, and some by keeping nothing.
    if stored(holder) != password.reveal():
        raise CommandError(
            "This machine has no keyring that can be used, so the password is not stored. Set password_env "
            f"in [{holder.key}], or type the password when Highveld asks."
        )
