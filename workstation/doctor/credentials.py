"""Whether each password can be had, and from where. None is ever shown."""

import os
from functools import partial

from protocol.model.secret import Secret
from workstation import passwords
from workstation.config import Settings
from workstation.doctor.aside import Aside
from workstation.doctor.verdict import Verdict, failure, ok, warning
from workstation.errors import UsageError
from workstation.passwords import Holder

_KEYRING_WAIT = 3.0


def gather(settings: Settings, *, may_ask: bool) -> tuple[list[Verdict], dict[str, Secret]]:
    """With those that were found, by `gateways.NAME`. Only a gateway's is asked for, and only at a terminal."""
    holders = [*passwords.holders(settings), *filter(None, [passwords.file_server(settings)])]
    lookups = [Aside(partial(_find, holder), _KEYRING_WAIT) for holder in holders]
    verdicts, found = [], {}
    for holder, lookup in zip(holders, lookups, strict=True):
        subject = f"{holder.key} password"
        try:
            password, source = lookup.result()
            if password is None and may_ask and holder.is_gateway and all(map(os.isatty, (0, 1, 2))):
                typed = passwords.ask(holder, f"Password for {holder.keyring_name} (Enter to skip the logon): ")
                password = passwords.checked(holder, typed) if typed else None
        except UsageError as error:
            verdicts.append(failure(subject, str(error)))
            continue
        except TimeoutError:
            verdicts.append(warning(subject, "The keyring does not answer. Unlock it, or set password_env."))
            continue
        if password:
            found[holder.key] = password
        advice = f"Set password_env, or run: highveld password {holder.key}"
        unstored = warning(subject, f"It is not stored, so it must be typed at each start. {advice}")
        verdicts.append(ok(subject, f"It is in {source}.") if source else unstored)
    return verdicts, found


def _find(holder: Holder) -> tuple[Secret | None, str]:
    if holder.section.password_env:
        return passwords.find(holder), "the environment"
    if holder.section.password:
        return passwords.find(holder), "the settings"
    stored = passwords.stored(holder)
    return (passwords.checked(holder, stored), "the keyring") if stored else (None, "")
