"""Reads TOML into the declared sections, and words each mistake: the key, and what was probably meant."""

import difflib
import ipaddress
import re
import tomllib
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, TypeVar, get_args

import msgspec

from protocol.model.link import Address
from protocol.model.secret import Secret
from workstation import config

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,31}")
_ENDPOINT = re.compile(r"([A-Za-z0-9][A-Za-z0-9.-]{0,252}):([0-9]{1,5})")
_MAY_BE_UNQUOTED = ("account", "group")
_CAPITALS = ("account", "member", "dealer")
_PROTOCOLS: dict[str, type[config.GatewaySection]] = {
    "native-basic": config.NativeSection,
    "nutron": config.NutronSection,
}
_SYMBOLS = {"instruments": "NPN", "contracts": '"WMAZ MAR27"'}
"""The sections that are named for an instrument, each with an example."""
_ANY_CASE = ("capacity", "on_hangup", "protocol")
_SECTIONS: dict[str, type[msgspec.Struct]] = {
    "dealer": config.DealerSection,
    "storage": config.StorageSection,
    "limits": config.LimitsSection,
    "delivery": config.DeliverySection,
    'delivery.contracts."WMAZ MAR27"': config.NoticeSection,
    "gateways.NAME": config.NativeSection,
    "feeds.NAME": config.FeedSection,
    "feeds.NAME.a": config.LineSection,
    "files": config.FilesSection,
}

S = TypeVar("S", bound=msgspec.Struct)


class MistakeError(Exception):
    pass


def parse(text: str) -> dict[str, Any]:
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
        raise MistakeError(f"{f'{key[1]}: ' if key else ''}{error}. {advice}") from None


def as_table(value: Any, where: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise MistakeError(f"{where} should be a section, headed [{where}].")
    return value


def named(document: dict[str, Any], kind: str, within: str = "") -> Iterable[tuple[str, Any]]:
    where, example = within + kind, _SYMBOLS.get(kind, "equities")
    sections = as_table(document.get(kind, {}), f"{where}.NAME")
    names = [name.strip().lower() for name in sections]
    for name, table in sections.items():
        if isinstance(table, list):
            raise MistakeError(f"[[{where}.{name}]] takes single brackets: [{where}.{name}].")
        if not isinstance(table, dict) or not name.strip():
            raise MistakeError(f"[{where}] needs a name, as in [{where}.{example}].")
        if kind not in _SYMBOLS and not _NAME.fullmatch(name):
            raise MistakeError(f"[{where}.{name}] needs a name of letters, digits, - and _, such as {example}.")
        if names.count(name.strip().lower()) > 1:
            raise MistakeError(f"[{where}.{name}] is given twice. Keep one.")
    return sections.items()


def refuse_unknown(table: dict[str, Any], known: Iterable[str], where: str) -> None:
    known = list(known)
    for key in (key for key in table if key not in known):
        homes = [f"[{name}]" for name, section in _SECTIONS.items() if key in section.__struct_fields__]
        protocols = [name for name, section in _PROTOCOLS.items() if key in section.__struct_fields__]
        close = difflib.get_close_matches(key.lower(), known, 1)
        if protocols and where.startswith("gateways."):
            advice = f'It goes with protocol = "{protocols[0]}".'
        elif homes:
            advice = f"It belongs under {' or '.join(homes)}."
        else:
            advice = f"Did you mean {close[0]}?" if close else f"The keys here are {', '.join(known)}."
        raise MistakeError(f"{where}{'.' if where else ''}{key} is not a setting. {advice}")


def read_section(value: Any, section: type[S], where: str) -> S:
    table = as_table(value, where)
    fields = {field.name: field for field in msgspec.structs.fields(section)}
    values = {key: _value(table[key], fields[key].type, f"{where}.{key}") for key in table if key in fields}
    refuse_unknown(table, fields, where)
    for name, field in fields.items():
        if field.required and name not in table:
            wanted = description(field.type)
            raise MistakeError(f"{where}.{name} is missing. Add {wanted or f'a [{where}.{name}] section'}.")
    return section(**values)


def _parts(hint: Any) -> list[Any]:
    return [hint, *(part for argument in get_args(hint) for part in _parts(argument))]


def description(hint: Any) -> str:
    return next((part.description for part in _parts(hint) if isinstance(part, msgspec.Meta) and part.description), "")


def _value(value: Any, hint: Any, where: str) -> Any:
    parts, key = _parts(hint), where.rpartition(".")[2]
    if config.LineSection in parts:
        return read_section(value, config.LineSection, where)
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
        raise MistakeError(f"{where}.{words[0]} is not a code. If it is a setting, move it up to its own section.")
    raise MistakeError(f"{where} is {_as_written(value, key)}. Write {description(hint)}.")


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
            raise MistakeError(
                f"{where}: {host} is not an address. Write four numbers from 0 to 255, with no leading zeros."
            ) from None
