"""Reads the settings file. Every mistake is named by file and key, with what was probably meant."""

import difflib
import ipaddress
import os
import re
import tomllib
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar, get_args

import msgspec
import platformdirs
from msgspec.structs import asdict, replace

from protocol.desk.limits import SCALED, LimitBook, Limits, Scope
from protocol.model.link import Address
from protocol.model.price import SCALE
from protocol.model.secret import Secret
from protocol.model.text import printable
from protocol.nutron.codes import LONGEST_ACCOUNT
from workstation import config
from workstation.config import Settings
from workstation.errors import UsageError
from workstation.store.text import UnreadableError, read_text

_LARGEST = 1 << 20
_TOP_LEVEL = ("practice", "dealer", "storage", "gateways", "feeds", "limits")
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,31}")
_ENDPOINT = re.compile(r"([A-Za-z0-9][A-Za-z0-9.-]{0,252}):([0-9]{1,5})")
_MAY_BE_UNQUOTED = ("account", "group")
_CAPITALS = ("account", "member", "dealer")
_PROTOCOLS: dict[str, type[config.GatewaySection]] = {
    "native-basic": config.NativeSection,
    "nutron": config.NutronSection,
}
_ANY_CASE = ("capacity", "on_hangup", "protocol")
_SECTIONS: dict[str, type[msgspec.Struct]] = {
    "dealer": config.DealerSection,
    "storage": config.StorageSection,
    "limits": config.LimitsSection,
    "gateways.NAME": config.NativeSection,
    "feeds.NAME": config.FeedSection,
    "feeds.NAME.a": config.LineSection,
}

S = TypeVar("S", bound=msgspec.Struct)


class _MistakeError(Exception):
    pass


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
        return _settings(_parse(text), path)
    except _MistakeError as mistake:
        raise UsageError(printable(f"{path}: {mistake}")) from None


def _parse(text: str) -> dict[str, Any]:
    # A non-breaking space comes of pasting from a mail or a web page.
    text = text.replace("\N{NO-BREAK SPACE}", " ").replace("\N{ZERO WIDTH NO-BREAK SPACE}", "")
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else ""
        key = re.match(r"\s*([\w.-]+)\s*=", line)
        advice = 'Write each line as key = "text", key = 123, or [section].'
        if re.search("[\u2018\u2019\u201c\u201d]", line):
            advice = 'Replace the curly quotes with straight ones (").'
        elif "\\" in line:
            advice = "Put a Windows path in single quotes, as in 'C:\\Highveld'."
        elif re.search(r"=\s*[0-9]+[, ][0-9]", line):
            advice = "Write thousands as 1_000_000, and decimals with a point."
        elif "twice" in str(error) or "overwrite" in str(error):
            advice = "It is given twice: keep one."
        raise _MistakeError(f"{f'{key[1]}: ' if key else ''}{error}. {advice}") from None


def _settings(document: dict[str, Any], path: Path) -> Settings:
    _refuse_unknown(document, _TOP_LEVEL, "")
    practice = document.get("practice", False)
    if not isinstance(practice, bool):
        raise _MistakeError("practice should be true or false, without quotes.")
    if "dealer" not in document:
        raise _MistakeError("there is no [dealer] section. `highveld init` writes an example to start from.")
    dealer = _section(document["dealer"], config.DealerSection, "dealer")
    storage = _section(document.get("storage", {}), config.StorageSection, "storage")
    if storage.directory and not storage.directory.isprintable():
        raise _MistakeError("storage.directory holds a control character. Put a Windows path in single quotes.")
    if storage.capture:
        raise _MistakeError("storage.capture: this version cannot record the feeds. Set it to false.")
    gateways = {name: _gateway(table, dealer, f"gateways.{name}") for name, table in _named(document, "gateways")}
    feeds = {name: _feed(table, gateways, f"feeds.{name}") for name, table in _named(document, "feeds")}
    if not gateways and not feeds:
        raise _MistakeError("there is no [gateways.NAME] or [feeds.NAME] section. Add at least one.")
    if len({gateway.logon for gateway in gateways.values()}) < len(gateways):
        raise _MistakeError("two gateways have the same comp_id, or member, dealer and market. Each needs its own.")
    gateways = _share_out_mutual(gateways)
    if practice and not all((*map(_is_local, gateways.values()), *map(_is_local, feeds.values()))):
        raise _MistakeError("practice is true, but an address is not on this machine. Take out `practice`.")
    records = platformdirs.user_data_path("highveld", appauthor=False) / ("practice" if practice else "")
    if storage.directory:
        records = path.absolute().parent / os.path.expanduser(storage.directory)  # noqa: PTH111 - pathlib's can raise
    return Settings(path, practice, records, gateways, feeds, _limits(document.get("limits", {}), gateways))


def _table(value: Any, where: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise _MistakeError(f"{where} should be a section, headed [{where}].")
    return value


def _named(document: dict[str, Any], kind: str, within: str = "") -> Iterable[tuple[str, Any]]:
    where, example = within + kind, "NPN" if kind == "instruments" else "equities"
    sections = _table(document.get(kind, {}), f"{where}.NAME")
    names = [name.strip().lower() for name in sections]
    for name, table in sections.items():
        if isinstance(table, list):
            raise _MistakeError(f"[[{where}.{name}]] takes single brackets: [{where}.{name}].")
        if not isinstance(table, dict) or not name.strip():
            raise _MistakeError(f"[{where}] needs a name, as in [{where}.{example}].")
        if kind != "instruments" and not _NAME.fullmatch(name):
            raise _MistakeError(f"[{where}.{name}] needs a name of letters, digits, - and _, such as {example}.")
        if names.count(name.strip().lower()) > 1:
            raise _MistakeError(f"[{where}.{name}] is given twice. Keep one.")
    return sections.items()


def _refuse_unknown(table: dict[str, Any], known: Iterable[str], where: str) -> None:
    known = list(known)
    for key in (key for key in table if key not in known):
        homes = [f"[{name}]" for name, section in _SECTIONS.items() if key in section.__struct_fields__]
        protocols = [name for name, section in _PROTOCOLS.items() if key in section.__struct_fields__]
        close = difflib.get_close_matches(key.lower(), known, 1)
        if protocols and "protocol" in known:
            advice = f'It goes with protocol = "{protocols[0]}".'
        elif homes:
            advice = f"It belongs under {' or '.join(homes)}."
        else:
            advice = f"Did you mean {close[0]}?" if close else f"The keys here are {', '.join(known)}."
        raise _MistakeError(f"{where}{'.' if where else ''}{key} is not a setting. {advice}")


def _section(value: Any, section: type[S], where: str) -> S:
    table = _table(value, where)
    fields = {field.name: field for field in msgspec.structs.fields(section)}
    values = {key: _value(table[key], fields[key].type, f"{where}.{key}") for key in table if key in fields}
    _refuse_unknown(table, fields, where)
    for name, field in fields.items():
        if field.required and name not in table:
            wanted = _description(field.type)
            raise _MistakeError(f"{where}.{name} is missing. Add {wanted or f'a [{where}.{name}] section'}.")
    return section(**values)


def _parts(hint: Any) -> list[Any]:
    return [hint, *(part for argument in get_args(hint) for part in _parts(argument))]


def _description(hint: Any) -> str:
    return next((part.description for part in _parts(hint) if isinstance(part, msgspec.Meta) and part.description), "")


def _value(value: Any, hint: Any, where: str) -> Any:
    parts, key = _parts(hint), where.rpartition(".")[2]
    if config.LineSection in parts:
        return _section(value, config.LineSection, where)
    if key in _MAY_BE_UNQUOTED and type(value) is int:
        value = str(value)
    if isinstance(value, str) and Secret not in parts:
        value = value.strip().lower() if key in _ANY_CASE else value.strip()
        value = value.upper() if key in _CAPITALS else value
    if Secret in parts and isinstance(value, str):
        return Secret(value)
    if Address in parts and (match := _ENDPOINT.fullmatch(str(value))) and 0 < int(match[2]) < 65536:
        _refuse_odd_numbers(match[1], where)
        return Address(match[1], int(match[2]))
    if key == "interface" and isinstance(value, str):
        _refuse_odd_numbers(value, where)
    if Decimal in parts and type(value) in (int, Decimal) and Decimal(value).is_finite() and 0 <= value < 10**15:
        return Decimal(value)
    if not any(special in parts for special in (Secret, Address, Decimal)):
        try:
            return msgspec.convert(value, hint)
        except msgspec.ValidationError:
            pass
    if key == "reject_codes" and isinstance(value, dict) and (words := [code for code in value if not code.isdigit()]):
        raise _MistakeError(f"{where}.{words[0]} is not a code. If it is a setting, move it up to its own section.")
    raise _MistakeError(f"{where} is {_as_written(value, key)}. Write {_description(hint)}.")


def _as_written(value: Any, key: str) -> str:
    """Enough to find it by, and nothing that could be or hold a password."""
    text = str(value) if isinstance(value, Decimal) else msgspec.json.encode(value).decode()
    return "wrong" if key.startswith("password") or "{" in text or "@" in text else text[:60]


def _refuse_odd_numbers(host: str, where: str) -> None:
    """The system reads 10.0.0.010 as 10.0.0.8, and 10.0.1 as 10.0.0.1: a logon would go to a stranger."""
    if re.fullmatch(r"[0-9.]+", host):
        try:
            ipaddress.IPv4Address(host)
        except ValueError:
            raise _MistakeError(
                f"{where}: {host} is not an address. Write four numbers from 0 to 255, with no leading zeros."
            ) from None


def _is_local(section: config.GatewaySection | config.FeedSection) -> bool:
    holders = [section] if isinstance(section, config.GatewaySection) else list(section.lines.values())
    hosts = [value.host for holder in holders for value in asdict(holder).values() if isinstance(value, Address)]
    return all(host == "localhost" or re.fullmatch(r"127(\.[0-9]+){3}", host) for host in hosts)


def _refuse_live_password(section: config.GatewaySection | config.FeedSection, where: str) -> None:
    if section.password is not None and not _is_local(section):
        raise _MistakeError(
            f"{where}.password is only for a practice exchange on this machine. "
            "Take it out, and use password_env or `highveld password`."
        )


def _gateway(table: Any, dealer: config.DealerSection, where: str) -> config.GatewaySection:
    protocol = str(_table(table, where).get("protocol", "nutron" if "member" in table else "")).strip().lower()
    gateway = _section(table, _PROTOCOLS.get(protocol, config.NativeSection), where)
    _refuse_live_password(gateway, where)
    if isinstance(gateway, config.NutronSection) and gateway.account is None and (dealer.account or "0").isdigit():
        # The account in [dealer] is then one for shares, and a guess here could book deals to the wrong party.
        raise _MistakeError(f"{where}.account is missing. Add the member's code or a client's, such as \"ABC101\".")
    gateway = replace(gateway, **{key: value for key, value in asdict(dealer).items() if getattr(gateway, key) is None})
    if isinstance(gateway, config.NativeSection):
        _check_native(gateway, where)
    elif len(gateway.account or "") > LONGEST_ACCOUNT:
        raise _MistakeError(f"{where}.account is {gateway.account}, but no code has over {LONGEST_ACCOUNT} characters.")
    return gateway


def _check_native(gateway: config.NativeSection, where: str) -> None:
    for key, hint in (("trader", config.Trader), ("account", config.Account)):
        if getattr(gateway, key) is None:
            raise _MistakeError(f"dealer.{key} is missing, and [{where}] needs it. Add {_description(hint)}.")
    if not str(gateway.account).isdigit():
        raise _MistakeError(f'account is "{gateway.account}", but [{where}] takes digits only, such as "1001".')
    if (gateway.secondary is None) != (gateway.secondary_recovery is None):
        raise _MistakeError(f"[{where}] needs both secondary and secondary_recovery, or neither.")


def _share_out_mutual(gateways: dict[str, config.GatewaySection]) -> dict[str, config.GatewaySection]:
    """The mutual market comes on each of a dealer's connections. One takes it: the first, unless another asks."""
    sections = {name: each for name, each in gateways.items() if isinstance(each, config.NutronSection)}
    shared = dict(gateways)
    for name, section in sections.items():
        peers = {k: v for k, v in sections.items() if (v.member, v.dealer) == (section.member, section.dealer)}
        asking = [key for key, each in peers.items() if each.mutual]
        if len(asking) > 1:
            raise _MistakeError(
                f"{' and '.join(asking)} both have mutual = true, which would count it twice. Keep one."
            )
        willing = asking or [key for key, each in peers.items() if each.mutual is None]
        shared[name] = replace(section, mutual=willing[:1] == [name])
    return shared


def _gateway_named(name: str, gateways: Iterable[str], where: str) -> str:
    for each in gateways:
        if each.lower() == name.lower():
            return each
    advice = f"Use {' or '.join(gateways)}." if gateways else "Add one, or take this out."
    raise _MistakeError(f"{where}: there is no [gateways.{name}] section. {advice}")


def _feed(table: Any, gateways: dict[str, config.GatewaySection], where: str) -> config.FeedSection:
    feed = _section(table, config.FeedSection, where)
    if feed.gateway is not None:
        feed = replace(feed, gateway=_gateway_named(feed.gateway, gateways, f"{where}.gateway"))
    if isinstance(gateways.get(feed.gateway or ""), config.NutronSection):
        raise _MistakeError(f"{where}.gateway: {feed.gateway} is a NUTRON gateway, which brings its own prices.")
    if feed.logs_in and feed.comp_id is None:
        raise _MistakeError(f"{where}.comp_id is missing, and replay and recovery need it.")
    _refuse_live_password(feed, where)
    return feed


def _limits(value: Any, gateways: Iterable[str]) -> LimitBook:
    table = _table(value, "limits")
    _refuse_unknown(table, [*config.LimitsSection.__struct_fields__, "gateways", "instruments"], "limits")
    tables = {}
    for name, each in _named(table, "gateways", "limits."):
        tables[Scope(gateway=_gateway_named(name, gateways, f"[limits.gateways.{name}]"))] = each
    for symbol, each in _named(table, "instruments", "limits."):
        tables[Scope(symbol=" ".join(symbol.upper().split()))] = each
    tables[Scope()] = {key: each for key, each in table.items() if key not in ("gateways", "instruments")}
    scopes = {}
    for scope, each in tables.items():
        given = asdict(_section(each, config.LimitsSection, scope.section))
        scopes[scope] = Limits(
            **{key: int(v * SCALE) if key in SCALED and v is not None else v for key, v in given.items()}
        )
    return LimitBook(scopes)
