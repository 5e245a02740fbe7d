"""Where an allocation's shares come from when they are not typed: a file, or a saved template."""

from protocol.desk import wishes as w
from protocol.desk.deals import words
from protocol.model.shares import Lot, Share
from workstation.config import Settings
from workstation.store.allocations import read_allocation
from workstation.store.templates import Templates
from workstation.store.text import path_of


class ShareSources:
    def __init__(self, settings: Settings) -> None:
        self.templates = Templates(settings.records)
        self._pretended: dict[str, tuple[Share, ...]] = {}

    def fill_in(self, command: w.AllocateFrom) -> w.Allocate:
        if not command.path:
            return w.Allocate((Lot(command.deals, self._template(command.template)),), command.method)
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

    def keep(self, command: w.KeepTemplate) -> str:
        if not command.shares:
            self.templates.delete(command.name)
            return f"Deleted the template {command.name}."
        self.templates.save(command.name, command.shares)
        return f"Saved the template {command.name}."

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
