"""Reads the settings file, and checks that its sections fit together. Every mistake is named by file and key."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import platformdirs
from msgspec.structs import asdict, replace

from protocol.desk.limits import SCALED, LimitBook, Limits, Scope
from protocol.desk.silos.store import Calendar, NoticeDays
from protocol.model.link import Address
from protocol.model.price import SCALE
from protocol.model.text import printable
from protocol.nutron.codes import LONGEST_ACCOUNT
from workstation import config
from workstation.config import Settings
from workstation.errors import UsageError
from workstation.store.sections import MistakeError, as_table, description, named, parse, read_section, refuse_unknown
from workstation.store.text import UnreadableError, read_text

if TYPE_CHECKING:
    from screens.keymap import Keymap

_LARGEST = 1 << 20
_TOP_LEVEL = ("practice", "dealer", "storage", "gateways", "feeds", "limits", "delivery", "files", "keys")
_ANNOUNCING = ("bell", "notices")
_FTP_PORT = 21


def default_path() -> Path:
    return platformdirs.user_config_path("highveld", appauthor=False) / "config.toml"


def load(path: Path | None) -> Settings:
    if path is None and not default_path().exists():
        raise UsageError(
            f"There are no settings at {default_path()}.\n"
            "  To try the workstation now:    highveld practice\n"
            "  To connect to the exchange:    highveld init"
        )
    path = path or default_path()
    return read(text_of(path), path)


def text_of(path: Path) -> str:
    try:
        return read_text(path, _LARGEST)
    except UnreadableError as error:
        raise UsageError(printable(str(error))) from None


def read(text: str, path: Path) -> Settings:
    try:
        return _settings(parse(text), path)
    except MistakeError as mistake:
        raise UsageError(printable(f"{path}: {mistake}")) from None


def _settings(document: dict[str, Any], path: Path) -> Settings:
    refuse_unknown(document, (*_TOP_LEVEL, *_ANNOUNCING), "")
    practice = document.get("practice", False)
    if not isinstance(practice, bool):
        raise MistakeError("practice should be true or false, without quotes.")
    if "dealer" not in document:
        raise MistakeError("there is no [dealer] section. `highveld init` writes an example to start from.")
    dealer = read_section(document["dealer"], config.DealerSection, "dealer")
    storage = read_section(document.get("storage", {}), config.StorageSection, "storage")
    gateways = {name: _gateway(table, dealer, f"gateways.{name}") for name, table in named(document, "gateways")}
    feeds = {name: _feed(table, gateways, f"feeds.{name}") for name, table in named(document, "feeds")}
    if not gateways and not feeds:
        raise MistakeError("there is no [gateways.NAME] or [feeds.NAME] section. Add at least one.")
    if len({gateway.logon for gateway in gateways.values()}) < len(gateways):
        raise MistakeError("two gateways have the same comp_id, or member, dealer and market. Each needs its own.")
    gateways = _share_out_mutual(gateways)
    if practice and not all((*map(_is_local, gateways.values()), *map(_is_local, feeds.values()))):
        raise MistakeError("practice is true, but an address is not on this machine. Take out `practice`.")
    records = platformdirs.user_data_path("highveld", appauthor=False) / ("practice" if practice else "")
    if storage.directory:
        records = _beside(path, storage.directory, "storage.directory")
    limits, delivery = _limits(document.get("limits", {}), gateways), _delivery(document.get("delivery", {}))
    files = _files(document["files"], path, records) if "files" in document else None
    bell = read_section(document.get("bell", {}), config.BellSection, "bell")
    notices = read_section(document.get("notices", {}), config.NoticesSection, "notices")
    captures = config.Captures(records / "captures", storage.capture_megabytes) if storage.capture else None
    return Settings(
        path,
        practice,
        records,
        gateways,
        feeds,
        limits,
        delivery,
        files,
        bell,
        notices,
        keys=_keys(document),
        captures=captures,
    )


def _keys(document: dict[str, Any]) -> "Keymap | None":
    if "keys" not in document:
        return None
    from workstation.store.key_settings import read_keys

    return read_keys(document["keys"])


def _beside(path: Path, name: str, where: str) -> Path:
    if not name.isprintable():
        raise MistakeError(f"{where} holds a control character. Put a Windows path in single quotes.")
    return path.absolute().parent / os.path.expanduser(name)  # noqa: PTH111 - pathlib's can raise


def _is_local(section: config.GatewaySection | config.FeedSection | config.FilesSection) -> bool:
    holders = list(section.lines.values()) if isinstance(section, config.FeedSection) else [section]
    hosts = [value.host for holder in holders for value in asdict(holder).values() if isinstance(value, Address)]
    return all(host == "localhost" or re.fullmatch(r"127(\.[0-9]+){3}", host) for host in hosts)


def _refuse_live_password(
    section: config.GatewaySection | config.FeedSection | config.FilesSection, where: str
) -> None:
    if section.password is not None and not _is_local(section):
        raise MistakeError(
            f"{where}.password is only for a practice exchange on this machine. "
            "Take it out, and use password_env or `highveld password`."
        )


def _gateway(table: Any, dealer: config.DealerSection, where: str) -> config.GatewaySection:
    protocol = str(as_table(table, where).get("protocol", "nutron" if "member" in table else "")).strip().lower()
    gateway: config.GatewaySection
    if protocol == "nutron":
        gateway = read_section(table, config.NutronSection, where)
    else:
        gateway = read_section(table, config.NativeSection, where)
    _refuse_live_password(gateway, where)
    if isinstance(gateway, config.NutronSection) and gateway.account is None and (dealer.account or "0").isdigit():
        # The account in [dealer] is then one for shares, and a guess here could book deals to the wrong party.
        raise MistakeError(f"{where}.account is missing. Add the member's code or a client's, such as \"ABC101\".")
    gateway = replace(gateway, **{key: value for key, value in asdict(dealer).items() if getattr(gateway, key) is None})
    if isinstance(gateway, config.NativeSection):
        _check_native(gateway, where)
    elif len(gateway.account or "") > LONGEST_ACCOUNT:
        raise MistakeError(f"{where}.account is {gateway.account}, but no code has over {LONGEST_ACCOUNT} characters.")
    return gateway


def _check_native(gateway: config.NativeSection, where: str) -> None:
    for key, hint in (("trader", config.Trader), ("account", config.Account)):
        if getattr(gateway, key) is None:
            raise MistakeError(f"dealer.{key} is missing, and [{where}] needs it. Add {description(hint)}.")
    if not gateway.is_enhanced and not str(gateway.account).isdigit():
        raise MistakeError(f'account is "{gateway.account}", but [{where}] takes digits only, such as "1001".')
    if (gateway.secondary is None) != (gateway.secondary_recovery is None):
        raise MistakeError(f"[{where}] needs both secondary and secondary_recovery, or neither.")


def _share_out_mutual(gateways: dict[str, config.GatewaySection]) -> dict[str, config.GatewaySection]:
    """The mutual market comes on each of a dealer's connections. One takes it: the first, unless another asks."""
    sections = {name: each for name, each in gateways.items() if isinstance(each, config.NutronSection)}
    shared = dict(gateways)
    for name, section in sections.items():
        peers = {k: v for k, v in sections.items() if (v.member, v.dealer) == (section.member, section.dealer)}
        asking = [key for key, each in peers.items() if each.mutual]
        if len(asking) > 1:
            raise MistakeError(f"{' and '.join(asking)} both have mutual = true, which would count it twice. Keep one.")
        willing = asking or [key for key, each in peers.items() if each.mutual is None]
        shared[name] = replace(section, mutual=willing[:1] == [name])
    return shared


def _gateway_named(name: str, gateways: Iterable[str], where: str) -> str:
    for each in gateways:
        if each.lower() == name.lower():
            return each
    advice = f"Use {' or '.join(gateways)}." if gateways else "Add one, or take this out."
    raise MistakeError(f"{where}: there is no [gateways.{name}] section. {advice}")


def _feed(table: Any, gateways: dict[str, config.GatewaySection], where: str) -> config.FeedSection:
    feed = read_section(table, config.FeedSection, where)
    if feed.gateway is not None:
        feed = replace(feed, gateway=_gateway_named(feed.gateway, gateways, f"{where}.gateway"))
    if isinstance(gateways.get(feed.gateway or ""), config.NutronSection):
        raise MistakeError(f"{where}.gateway: {feed.gateway} is a NUTRON gateway, which brings its own prices.")
    if feed.logs_in and feed.comp_id is None:
        raise MistakeError(f"{where}.comp_id is missing, and replay and recovery need it.")
    _refuse_live_password(feed, where)
    return feed


def _limits(value: Any, gateways: Iterable[str]) -> LimitBook:
    table = as_table(value, "limits")
    refuse_unknown(table, [*config.LimitsSection.__struct_fields__, "gateways", "instruments"], "limits")
    tables = {}
    for name, each in named(table, "gateways", "limits."):
        tables[Scope(gateway=_gateway_named(name, gateways, f"[limits.gateways.{name}]"))] = each
    for symbol, each in named(table, "instruments", "limits."):
        tables[Scope(symbol=" ".join(symbol.upper().split()))] = each
    tables[Scope()] = {key: each for key, each in table.items() if key not in ("gateways", "instruments")}
    scopes = {}
    for scope, each in tables.items():
        given = asdict(read_section(each, config.LimitsSection, scope.section))
        scopes[scope] = Limits(
            **{key: int(v * SCALE) if key in SCALED and v is not None else v for key, v in given.items()}
        )
    return LimitBook(scopes)


def _delivery(value: Any) -> Calendar:
    table, notices = as_table(value, "delivery"), {}
    refuse_unknown(table, [*config.DeliverySection.__struct_fields__, "contracts"], "delivery")
    for name, each in named(table, "contracts", "delivery."):
        symbol, where = " ".join(name.upper().split()), f'delivery.contracts."{name}"'
        if not re.fullmatch(r"\S+ [0-9]{0,2}[A-Z]{3}[0-9]{2}", symbol):
            raise MistakeError(f'[{where}] should name a future, as in [delivery.contracts."WMAZ MAR27"].')
        days = read_section(each, config.NoticeSection, where)
        if days.first_notice and days.last_notice and days.last_notice < days.first_notice:
            raise MistakeError(f"{where}.last_notice is before first_notice. Swap them.")
        notices[symbol] = NoticeDays(days.first_notice, days.last_notice)
    own = {key: each for key, each in table.items() if key != "contracts"}
    return Calendar(**asdict(read_section(own, config.DeliverySection, "delivery")), notices=notices)


def _files(value: Any, path: Path, records: Path) -> config.Files:
    table = dict(as_table(value, "files"))
    if isinstance(address := table.get("address"), str) and re.fullmatch(r"\s*[A-Za-z0-9][A-Za-z0-9.-]*\s*", address):
        table["address"] = f"{address.strip()}:{_FTP_PORT}"
    if isinstance(table.get("remote"), str):
        table["remote"] = [table["remote"]]
    section = read_section(table, config.FilesSection, "files")
    _refuse_live_password(section, "files")
    if section.ca_file and section.protocol == "ftp":
        raise MistakeError('files.ca_file is for FTPS, but files.protocol is "ftp". Take one of them out.')
    return config.Files(
        _beside(path, section.directory, "files.directory") if section.directory else records / "daily",
        section,
        _beside(path, section.ca_file, "files.ca_file") if section.ca_file else None,
    )
