"""What the exchange sends (8, 9.1, 11.2)."""

from typing import Annotated, ClassVar

from msgspec.structs import force_setattr

from protocol.layout import Filler, Int16, Int32, UInt8
from protocol.nutron.body import Body, Counted, Nested, Packed, Padded, Sentence
from protocol.nutron.fields import (
    NO_KEY,
    Char,
    ContractName,
    Date,
    Flag,
    Member,
    Number,
    Pascal,
    Price,
    Reference,
    SessionKey,
    Time,
    Who,
)
from protocol.nutron.inputs.requests import DOWNLOAD


class Challenge(Body, kind=16):
    """8.1. The first message on a connection."""

    session_key: SessionKey = NO_KEY


class UniqueMember(Body):
    """8.2. The number that stands for a member in the depth of an anonymous contract."""

    member_code: Member = ""
    unique_member_number: Int32 = 0


class LoginReply(Body, kind=1):
    """8.2. The fields come to 279 bytes, as the stated maximum confirms, and not to the stated 275."""

    sequence_number: Int32 = 0
    market_open_time: Time = None
    market_close_time: Time = None
    market_offline_time: Time = None
    unused_1: Annotated[None, Filler(2)] = None
    today: Date = None
    country_code: Annotated[str, Pascal(4)] = ""
    unused_2: Annotated[None, Filler(78)] = None
    previous_business_day: Date = None
    unused_3: Annotated[None, Filler(162)] = None
    primary_dealer: Flag = False
    unused_4: Annotated[None, Filler(8)] = None
    number_of_unique_members: Int32 = 0
    unique_members: Annotated[
        tuple[UniqueMember, ...], Counted(Nested(UniqueMember), by="number_of_unique_members", most=400)
    ] = ()

    def __post_init__(self) -> None:
        force_setattr(self, "number_of_unique_members", len(self.unique_members))


class DisplayUpdate(Body, kind=59):
    """8.3. One piece of a compressed `Display`."""

    last_piece: Flag = False
    data: Annotated[bytes, Packed()] = b""


class DepthRow(Body):
    """8.3.2. One order on each side. A side that has run out has a quantity of zero."""

    buy_phantom: Flag = False
    buy_who: Who = ""
    buy_price: Price = 0
    buy_quantity: Int32 = 0
    sell_quantity: Int32 = 0
    sell_price: Price = 0
    sell_who: Who = ""
    sell_phantom: Flag = False


class Display(Body):
    """8.3.1. A contract's statistics and its whole visible book, best orders first."""

    DEEPEST: ClassVar[int] = 255

    trading_anonymous: Flag = False
    contract: ContractName = ""
    mid_price: Number = 0
    last_dealt_price: Number = 0
    last_dealt_time: Time = None
    deal_volume: Int32 = 0
    high_price: Number = 0
    low_price: Number = 0
    days_volume: Int32 = 0
    last_order_quantity: Int32 = 0
    last_order_buy_or_sell: Char = ""
    last_order_price: Number = 0
    number_of_depth: UInt8 = 0
    open_interest: Int32 = 0
    change: Number = 0
    auction: Flag = False
    contract_status: UInt8 = 0
    odd_lot: Flag = False
    last_traded_quantity: Int32 = 0
    date_sequence: Int32 = 0
    second_date_sequence: Int32 = 0
    strike_sequence: Int32 = 0
    global_sequence_number: Int32 = 0
    stack_sequence_number: Int32 = 0
    update_time: Time = None
    depth: Annotated[tuple[DepthRow, ...], Counted(Nested(DepthRow), by="number_of_depth", most=255)] = ()

    def __post_init__(self) -> None:
        force_setattr(self, "number_of_depth", len(self.depth))


class Notice(Body, kind=125):
    """8.4. Information or an error. Some numbers are in both lists (12.0, 12.1), so the flag is part of the code."""

    number: Int32 = 0
    is_error: Flag = False
    text: Annotated[str, Sentence(251)] = ""


class OrderRejection(Body, kind=126):
    """8.5"""

    number: Int32 = 0
    user_reference: Reference = ""
    text: Annotated[str, Sentence(255)] = ""


class DailyTrendReply(Body, kind=61):
    """8.6. A whole compressed `DailyTrend`: it has no sub-header, and so no pieces."""

    data: Annotated[bytes, Packed()] = b""


class TrendTrade(Body):
    """8.6, where it is called a history suffix."""

    price: Price = 0
    quantity: Int32 = 0
    time: Time = None


class DailyTrend(Body):
    """8.6. A busy contract's day takes several."""

    contract: ContractName = ""
    trades: Annotated[tuple[TrendTrade, ...], Padded(Nested(TrendTrade), 1000)] = ()


class ServerHeartbeat(Body, kind=10):
    """8.7"""


class MarketTimeChange(Body, kind=140):
    """8.8. The event is 5 for the open, 7 for the close, or 8 for going offline."""

    event_number: Int32 = 0
    event_time: Time = None


class FailureNotice(Body, kind=127):
    """8.9.1. The identifier is 1 when a shard has failed, and 2 when it has recovered."""

    identifier: Int32 = 0
    market_number: Int32 = 0
    market_shard_number: Int32 = 0
    unused_1: Annotated[None, Filler(243)] = None


class DataPiece(Body):
    """9.1. One piece of a data set's compressed rows. `another_set` says that more wait to be asked for."""

    data_type: Int16 = 0
    last_piece: Flag = False
    another_set: Flag = False
    action: Int32 = 0
    specific_record: Int32 = 0
    download_date: Date = None
    data: Annotated[bytes, Packed()] = b""

    @property
    def data_set(self) -> int:
        return self.data_type - DOWNLOAD if self.data_type >= DOWNLOAD else self.data_type


class Download(DataPiece, kind=36):
    """9.1. The answer to a request: any number of rows."""


class Recovery(DataPiece, kind=37):
    """8.9.2. Like a download, but sent unasked when a shard recovers."""


class Update(DataPiece, kind=123):
    """9.1. One row. The action is 1 to delete it, 2 to insert it, or 3 to update it."""


class IndexPrice(Body, kind=143):
    """11.2.1"""

    index_code: Annotated[str, Pascal(10)] = ""
    time_interval: Time = None
    value: Number = 0
    rolling_average: Number = 0


class ConstituentPrice(Body, kind=144):
    """11.2.2"""

    alpha_code: Annotated[str, Pascal(10)] = ""
    time_interval: Time = None
    value: Number = 0
    rolling_average: Number = 0
