"""Subscriptions, and requests for data (7.1.4, 7.2, 7.7, 7.8, 11.1)."""

from collections.abc import Sequence
from typing import Annotated, Self

from protocol.layout import Int16, Int32
from protocol.nutron.body import Body, Slots
from protocol.nutron.fields import ContractName, Date, Flag, Pascal

DOWNLOAD = 256
"""Added to a data set's number in a request and in its answer, but not in a live update (7.7.1)."""
MOST_CONTRACTS = 40


class ReRequest(Body, kind=3):
    """7.1.4. Asks one shard for display updates again, both ends inclusive."""

    from_sequence: Int32 = 0
    to_sequence: Int32 = 0
    market_shard_number: Int32 = 0


class ContractList(Body):
    """7.2.1, 7.2.3"""

    quantity: Int16 = 0
    contracts: Annotated[tuple[str, ...], Slots(Pascal(20), MOST_CONTRACTS)] = ()

    @classmethod
    def of(cls, contracts: Sequence[str]) -> Self:
        return cls(quantity=len(contracts), contracts=tuple(contracts))


class Unsubscribe(ContractList, kind=42):
    """7.2.1. A quantity of 1 with no contracts stands for every option."""


class SubscribeOptions(Body, kind=67):
    """7.2.2. An option; a future, for all its strikes; or nothing, for every option with an order."""

    contract: ContractName = ""


class Subscribe(ContractList, kind=99):
    """7.2.3"""


class OptionStatisticsRequest(Body, kind=135):
    """7.2.4. The contract is left empty, and display updates are the answer."""

    contract: ContractName = ""


class DataRequest(Body):
    """7.7.1. To ask for a further set, repeat the request with `re_request` set."""

    data_type: Int16 = 0
    last_piece: Flag = False
    re_request: Flag = False
    action: Int32 = 0
    specific_record: Int32 = 0
    download_date: Date = None

    @property
    def data_set(self) -> int:
        return self.data_type - DOWNLOAD


class DownloadRequest(DataRequest, kind=36):
    """7.7.1"""


class RecoveryRequest(DataRequest, kind=37):
    """8.9.2, which gives no layout: that of a download request is assumed."""


class DailyTrendRequest(Body, kind=61):
    """7.8"""

    contract: ContractName = ""


class CloseOutSubscription(Body, kind=142):
    """11.1"""

    index_prices: Flag = False
    constituent_prices: Flag = False
