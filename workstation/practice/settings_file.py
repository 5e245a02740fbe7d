"""The settings that lead a workstation to a running practice exchange."""

import json
import re
import secrets
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path

from protocol.model.day import SAST
from protocol.venue.feed.lines import Line
from protocol.venue.nutron import parameters as nutron
from protocol.venue.parameters import (
    ACCOUNT,
    DEALER,
    FEED_USER,
    FX_DEALER,
    FX_FEED_USER,
    PARTITIONS,
    TRADER,
    Credentials,
)
from protocol.venue.places import FxLine, FxService, Place, Service
from protocol.venue.refusals import GLOSSARY
from workstation.errors import UsageError
from workstation.practice.daily_folder import remove_if_untouched, write_folder

MARKER = "# Written by `highveld exchange`, which replaces this file each time it starts."
_FILES = re.compile(rb'^directory = ".*(practice-[0-9a-f-]+-files-[0-9a-f]+)"', re.MULTILINE)

_NATIVE: dict[str, tuple[str, Credentials, Credentials, type[Service | FxService], type[Line | FxLine]]] = {
    "equities": ("native-basic", DEALER, FEED_USER, Service, Line),
    "currencies": ("native-enhanced", FX_DEALER, FX_FEED_USER, FxService, FxLine),
}


def write_settings(
    path: Path,
    addresses: Mapping[Place, str],
    now: datetime,
    *,
    commodities: bool = False,
    currencies: bool = False,
    daily: Mapping[str, bytes] | None = None,
) -> None:
    """`daily` goes into a new folder beside the file, in place of the one that the file named before."""
    try:
        ours = _is_ours(path)
        earlier = _FILES.search(path.read_bytes()) if ours else None
        # Exclusive creation refuses whatever else is there, be it a folder, a pipe or a broken link.
        with path.open("w" if ours else "x", encoding="utf-8") as file:
            records = _fresh_records(path.parent, now)
            file.write(settings_text(addresses, records, commodities=commodities, currencies=currencies))
            if daily:
                # In full, so that a copy of these settings in another folder finds them too.
                folder = str(path.parent.absolute() / write_folder(path.parent, records, daily))
                file.write(f"\n[files]\ndirectory = {json.dumps(folder, ensure_ascii=False)}\n")
        if earlier:
            remove_if_untouched(path.parent / earlier[1].decode())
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


def settings_text(
    addresses: Mapping[Place, str], records: str, *, commodities: bool = False, currencies: bool = False
) -> str:
    markets = [
        _native_text("equities", addresses),
        *([_native_text("currencies", addresses)] if currencies else []),
        *([_commodities_text(addresses[Service.NUTRON])] if commodities else []),
    ]
    return f"""\
{MARKER}
practice = true

[dealer]
trader = "{TRADER}"
account = "{ACCOUNT}"
capacity = "agency"

[storage]
directory = "{records}"
{"".join(markets)}"""


def _native_text(market: str, addresses: Mapping[Place, str]) -> str:
    protocol, dealer, reader, service, line = _NATIVE[market]
    glossary = "\n".join(f'{code.value} = "{words}"' for code, words in GLOSSARY.items())
    return f"""
[gateways.{market}]
protocol = "{protocol}"
address = "{addresses[service.GATEWAY]}"
recovery = "{addresses[service.GATEWAY_RECOVERY]}"
comp_id = "{dealer.comp_id}"
password = "{dealer.password.reveal()}"
partitions = {list(PARTITIONS)}

[feeds.{market}]
gateway = "{market}"
comp_id = "{reader.comp_id}"
password = "{reader.password.reveal()}"

[feeds.{market}.a]
address = "{addresses[line.A]}"
group = "{line.A.group}"
replay = "{addresses[service.REPLAY]}"
recovery = "{addresses[service.SNAPSHOTS]}"

[feeds.{market}.b]
address = "{addresses[line.B]}"
group = "{line.B.group}"

[gateways.{market}.reject_codes]
{glossary}
"""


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
