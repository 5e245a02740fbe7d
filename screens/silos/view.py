"""What the Silos screen expects of each of its views, and what most of them do with a key."""

from typing import ClassVar, NamedTuple

from protocol.desk.wishes import InputError
from screens.views.view import View


class Spot(NamedTuple):
    """A spot market by its key, with the certificate that led to it, if any."""

    key: str
    certificate: int = 0


class SiloView(View):
    data_sets: ClassVar[tuple[int, ...]] = ()
    """Those of the exchange's that it shows, besides the certificates."""

    @property
    def certificate(self) -> int:
        raise InputError("Select a certificate first. F5 goes to the register.")

    @property
    def spot(self) -> Spot:
        raise InputError("Select a certificate or a row of the Basis view first, or press m to find a spot market.")

    def mark(self, *, every: bool = False) -> None:
        raise InputError("Nothing in this view can be marked.")

    def unmark(self) -> None:
        """Most have no marks."""
