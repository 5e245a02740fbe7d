"""The settings that lead a workstation to a running practice exchange."""

import secrets
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path

from protocol.model.day import SAST
from protocol.venue.exchange import Service
from protocol.venue.feed.lines import Line
from protocol.venue.nutron import parameters as nutron
from protocol.venue.parameters import ACCOUNT, DEALER, FEED_USER, PARTITIONS, TRADER
from protocol.venue.refusals import GLOSSARY
from workstation.errors import UsageError

MARKER = "# Written by `highveld exchange`, which replaces this file each time it starts."


def write_settings(
    path: Path, addresses: Mapping[Service | Line, str], now: datetime, *, commodities: bool = False
) -> None:
    try:
        ours = _is_ours(path)
        # Exclusive creation refuses whatever else is there, be it a folder, a pipe or a broken link.
        with path.open("w" if ours else "x", encoding="utf-8") as file:
            file.write(settings_text(addresses, _fresh_records(path.parent, now), commodities=commodities))
    except FileExistsError:
        raise UsageError(
            f"{path} exists, and the practice exchange did not write it. "
            "Give --write-config another file, or move that one away."
        ) from None
    except OSError as error:
        raise UsageError(
            f"Cannot write {path}: {error.strerror}. Give --write-config a file in a folder that you can write to."
        ) from None


def _is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.readline(len(MARKER) + 2).rstrip() == MARKER.encode()


def _fresh_records(folder: Path, now: datetime) -> str:
    """The workstation makes the folder, so the name alone must keep two starts in one second apart."""
    while True:
        name = f"practice-{now.astimezone(SAST):%Y%m%d-%H%M%S}-{secrets.token_hex(3)}"
        if not (folder / name).exists():
            return name


def settings_text(addresses: Mapping[Service | Line, str], records: str, *, commodities: bool = False) -> str:
    glossary = "\n".join(f'{code.value} = "{words}"' for code, words in GLOSSARY.items())
    return f"""\
{MARKER}
practice = true

[dealer]
trader = "{TRADER}"
account = "{ACCOUNT}"
capacity = "agency"

[storage]
directory = "{records}"

[gateways.equities]
protocol = "native-basic"
address = "{addresses[Service.GATEWAY]}"
recovery = "{addresses[Service.GATEWAY_RECOVERY]}"
comp_id = "{DEALER.comp_id}"
password = "{DEALER.password.reveal()}"
partitions = {list(PARTITIONS)}

[feeds.equities]
gateway = "equities"
comp_id = "{FEED_USER.comp_id}"
password = "{FEED_USER.password.reveal()}"

[feeds.equities.a]
address = "{addresses[Line.A]}"
group = "{Line.A.group}"
replay = "{addresses[Service.REPLAY]}"
recovery = "{addresses[Service.SNAPSHOTS]}"

[feeds.equities.b]
address = "{addresses[Line.B]}"
group = "{Line.B.group}"

[gateways.equities.reject_codes]
{glossary}
{_commodities_text(addresses[Service.NUTRON]) if commodities else ""}"""


def _commodities_text(address: str) -> str:
    return f"""
[gateways.commodities]
protocol = "nutron"
address = "{address}"
market = {nutron.GRAIN_MARKET}
member = "{nutron.MEMBER}"
dealer = "{nutron.DEALER.dealer}"
company_code = "{nutron.COMPANY_CODE}"
version = "{nutron.VERSION}"
user = "{nutron.DEALER.user}"
domain = "{nutron.DOMAIN}"
account = "{nutron.MEMBER}"
password = "{nutron.DEALER.password.reveal()}"
"""
