"""Where an allocation's shares come from when they are not typed: a file, or a saved template."""

from collections.abc import Collection
from functools import cached_property
from typing import TYPE_CHECKING

from protocol.desk import wishes as w
from protocol.desk.dealing import Review
from protocol.desk.deals import allocation, words
from protocol.desk.rules import Caution, Concern
from protocol.model.firm import Firm, Part
from protocol.model.shares import Lot, Share
from workstation.config import Settings
from workstation.store.text import path_of

if TYPE_CHECKING:
    from workstation.store.templates import Templates

_MOST_SPELT = 6


class ShareSources:
    def __init__(self, settings: Settings) -> None:
        self._records = settings.records
        self._pretended: dict[str, tuple[Share, ...]] = {}

    @cached_property
    def templates(self) -> "Templates":
        # Loaded when it is wanted, for a quick start.
        from workstation.store.templates import Templates

        return Templates(self._records)

    def fill_in(self, command: w.AllocateFrom) -> w.Allocate:
        if not command.path:
            return w.Allocate((Lot(command.deals, self._template(command.template)),), command.method)
        from workstation.store.allocations import read_allocation

        path = path_of(command.path)
        lots = read_allocation(path)
        named = [number for lot in lots for number in lot.deals]
        if not named and not command.deals:
            raise w.InputError(f"{path.name} has no deal column, so name the deals, as in: allocate 41 from FILE")
        if named and command.deals and set(named) != set(command.deals):
            raise w.InputError(
                f"{path.name} is for {words.numbers(named)}, and you chose {words.numbers(command.deals)}. "
                "To go by the file, name no deals."
            )
        return w.Allocate(tuple(lot if named else Lot(command.deals, lot.shares) for lot in lots), command.method)

    def review(self, command: w.KeepTemplate, firms: Collection[Firm]) -> Review:
        name, shares, cautions = command.name, command.shares, []
        if not shares:
            return Review(f"DELETE the template {name}")
        if old := self._pretended.get(name.casefold(), self.templates.named(name)):
            said = f"This replaces the template {name}, which is {words.shares(old[:_MOST_SPELT])}"
            cautions.append(Caution(Concern.CANNOT_BE_UNDONE, f"{said}{' and more' * (len(old) > _MOST_SPELT)}."))
        # Only a warning, since an instruction for the back office may name accounts that no exchange lists.
        if firms and all(firm.is_known and Part.CLIENTS not in firm.withheld for firm in firms):
            known = {account for firm in firms for account in (firm.member, *firm.clients)}
            if unknown := list(dict.fromkeys(share.account for share in shares if share.account not in known)):
                cautions.append(Caution(Concern.UNUSABLE, f"There is no client {' or '.join(unknown[:_MOST_SPELT])}."))
        if allocation.shortfall(shares) < 0:
            cautions.append(Caution(Concern.UNUSABLE, "The shares come to more than 100%."))
        return Review(f"SAVE the template {name}", cautions=tuple(cautions))

    def keep(self, command: w.KeepTemplate) -> str:
        if not command.shares:
            self.templates.delete(command.name)
            return f"Deleted the template {command.name}."
        done = "Replaced" if self.templates.named(command.name) else "Saved"
        self.templates.save(command.name, command.shares)
        return f"{done} the template {command.name}."

    def pretend(self, command: w.KeepTemplate) -> None:
        """For a check, which saves nothing, though its later lines may use the template."""
        if not command.shares:
            self._template(command.name)
        self._pretended[command.name.casefold()] = command.shares

    def _template(self, name: str) -> tuple[Share, ...]:
        if name.casefold() not in self._pretended:
            return self.templates.find(name)
        if not self._pretended[name.casefold()]:
            raise w.InputError(f"The template {name} is deleted by an earlier line.")
        return self._pretended[name.casefold()]
