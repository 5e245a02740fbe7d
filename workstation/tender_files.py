"""Keeps a file for each tender, which says whether it has been lodged. The journal holds all that is in it."""

import io
from collections.abc import Iterator
from pathlib import Path

from protocol.desk.desk import Desk
from protocol.desk.silos import rows
from protocol.desk.tables import TABLES
from protocol.model import events as e
from workstation.store.exports import Sheet, write_csv

FOLDER = "tenders"


class TenderFiles:
    def __init__(self, records: Path) -> None:
        self.folder = records / FOLDER
        self._written: dict[str, object] = {}

    def refresh(self, desk: Desk) -> Iterator[e.Noted]:
        """Writes those that are new or have changed, and tells of any that cannot be written."""
        for tender in desk.store.tenders.values():
            name, state = tender.made.file, (tender.state, len(tender.waiting), tender.flag)
            if self._written.get(name) == state:
                continue
            self._written[name], text = state, io.StringIO()
            write_csv(Sheet(TABLES["tenders"].columns, list(rows.tender_rows(desk, tender))), text)
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
                draft = self.folder / f"{name}.new"
                draft.write_text(text.getvalue(), "utf-8", newline="")
                draft.replace(self.folder / name)
            except OSError as error:
                cause = f"{self.folder / name} cannot be written, so it may be out of date: {error.strerror}"
                yield e.Noted("tender", f"{cause}. `highveld export tenders` gives the same list.", urgent=True)
