"""Named allocations, kept in one file in the records folder."""

import difflib
import unicodedata
from collections.abc import Sequence
from pathlib import Path

import msgspec

from protocol.desk.wishes import InputError
from protocol.model.price import SCALE, decimal, spaced
from protocol.model.shares import Share
from workstation.store import cells as forms
from workstation.store.lots import MOST_SHARES
from workstation.store.toml_file import TomlFile, quoted, tidy

FORMAT = 1
FILE_NAME = "templates.toml"

_HEADING = "# Highveld's allocation templates. You may edit this file, but saving a template drops any comments."


class _Share(msgspec.Struct, forbid_unknown_fields=True):
    account: str
    contracts: int | None = None
    percent: float | None = None
    rest: bool = False
    """Spelled out, so that a forgotten amount does not take what is left of a deal."""


class _Template(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    shares: list[_Share]


class _Contents(msgspec.Struct, forbid_unknown_fields=True):
    """An unknown key is refused, since the next save would lose it."""

    format: int
    template: list[_Template] = []


class Templates:
    def __init__(self, folder: Path) -> None:
        self._file = TomlFile(folder / FILE_NAME, FORMAT, _HEADING, _Contents, remedy="Mend it or move it away.")
        self._contents: _Contents | None = None
        self._templates: dict[str, tuple[Share, ...]] = {}

    def all(self) -> dict[str, tuple[Share, ...]]:
        contents = self._file.read()
        if contents is not self._contents:
            self._templates = self._templates_in(contents) if contents else {}
            self._contents = contents
        return dict(self._templates)

    def find(self, name: str) -> tuple[Share, ...]:
        templates = self.all()
        return templates[_known(name, templates)]

    def named(self, name: str) -> tuple[Share, ...]:
        """No shares where there is no such template."""
        return next((shares for known, shares in self.all().items() if _key(known) == _key(name)), ())

    def save(self, name: str, shares: Sequence[Share]) -> None:
        name = tidy(name)
        if not name:
            raise InputError("A template needs a name. Give it one.")
        try:
            checked = _checked(name, shares)
        except InputError as error:
            raise InputError(f"Template {name} was not saved. {error}") from None
        templates = {name if _key(old) == _key(name) else old: kept for old, kept in self.all().items()}
        self._write(templates | {name: checked})

    def delete(self, name: str) -> None:
        templates = self.all()
        del templates[_known(name, templates)]
        self._write(templates)

    def _templates_in(self, contents: _Contents) -> dict[str, tuple[Share, ...]]:
        templates = {}
        keys = set()
        for template in contents.template:
            name = tidy(template.name)
            if not name or _key(name) in keys:
                raise self._file.damaged(f"two templates are called {name}" if name else "a template has no name")
            keys.add(_key(name))
            try:
                templates[name] = _checked(name, [_share(entry) for entry in template.shares])
            except InputError as error:
                raise self._file.damaged(f"template {name}: {str(error).removesuffix('.')}") from None
        return templates

    def _write(self, templates: dict[str, tuple[Share, ...]]) -> None:
        lines = []
        for name, shares in templates.items():
            lines += ["", "[[template]]", f"name = {quoted(name)}", "shares = ["]
            lines += [*(f"    {{ account = {quoted(share.name)}, {_amount(share)} }}," for share in shares), "]"]
        self._file.write(lines)


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", tidy(name)).casefold()


def _known(name: str, templates: dict[str, tuple[Share, ...]]) -> str:
    names = {_key(known): known for known in templates}
    if _key(name) in names:
        return names[_key(name)]
    nearest = difflib.get_close_matches(_key(name), names, 1, cutoff=0)
    remedy = f"Did you mean {names[nearest[0]]}?" if nearest else "None is saved yet. Save one first."
    raise InputError(f"There is no template called {tidy(name)}. {remedy}")


def _share(entry: _Share) -> Share:
    account = tidy(entry.account)
    if (entry.contracts is not None) + (entry.percent is not None) + entry.rest != 1:
        raise InputError(f"{account} needs exactly one of `contracts`, `percent` and `rest = true`.")
    # The bounds turn infinity and not-a-number into a percentage that is refused like any other.
    percent = None if entry.percent is None else round(min(101, max(0, entry.percent)) * SCALE)
    return Share(account, contracts=entry.contracts, percent=percent)


def _checked(name: str, shares: Sequence[Share]) -> tuple[Share, ...]:
    """The shares as a template holds them. Saving and reading share these rules, so what is saved can be read."""
    if not 0 < len(shares) <= MOST_SHARES:
        raise InputError(f"It has {spaced(len(shares))} shares. Give it from 1 to {spaced(MOST_SHARES)}.")
    checked: dict[str, Share] = {}
    for given in shares:
        account, sub_account = forms.account_and_sub_account(tidy(given.name))
        share = Share(account, sub_account, given.contracts, given.percent, place=f"template {name}")
        if share.name in checked:
            raise InputError(f"{share.name} is there twice. Keep one.")
        if share.contracts is not None and share.contracts <= 0:
            raise InputError(f"{share.name} has {share.contracts} contracts. Give it at least 1.")
        if share.percent is not None and not 0 < share.percent <= 100 * SCALE:
            raise InputError(f"The percentage of {share.name} must be above 0 and at most 100.")
        checked[share.name] = share
    if any(share.contracts for share in shares) and any(share.percent for share in shares):
        raise InputError("It mixes contracts and percentages. Use one or the other.")
    rest = [share.name for share in checked.values() if not (share.contracts or share.percent)]
    if len(rest) > 1:
        raise InputError(f"Both {rest[0]} and {rest[1]} take the rest. Give all but one an amount.")
    return tuple(checked.values())


def _amount(share: Share) -> str:
    if share.percent:
        return f"percent = {decimal(share.percent)}"
    return f"contracts = {share.contracts}" if share.contracts else "rest = true"
