"""Reporting and managing trades in contracts for difference (7.12)."""

from typing import Annotated

from protocol.layout import Int32
from protocol.nutron.body import Body
from protocol.nutron.datasets.cfds import CfdReport
from protocol.nutron.fields import Pascal


class CreateCfdTrade(CfdReport, kind=173):
    """7.12.1"""


class EditCfdTrade(CfdReport, kind=174):
    """7.12.2"""


class UnmatchedCfdLeg(Body):
    """7.12.3, 7.12.4"""

    unmatched_sequence: Int32 = 0
    cfd_name: Annotated[str, Pascal(30)] = ""


class DeleteCfdTrade(UnmatchedCfdLeg, kind=175):
    """7.12.3"""


class AcceptCfdTrade(UnmatchedCfdLeg, kind=176):
    """7.12.4"""


class AssignCfdTrade(CfdReport, kind=177):
    """7.12.5"""


class AllocateCfdTrade(CfdReport, kind=178):
    """7.12.6"""


class TripartiteCfdTrade(CfdReport, kind=179):
    """7.12.7"""
