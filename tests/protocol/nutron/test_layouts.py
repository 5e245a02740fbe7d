"""Every NUTRON layout, held to the number and the total that the API states; and those whose length varies."""

import struct

import pytest
from msgspec.structs import replace

from protocol.layout import DoesNotFitError, MalformedError
from protocol.model.price import price
from protocol.nutron import outputs
from protocol.nutron.catalogue import DATA_SETS, INPUTS, OUTPUTS
from protocol.nutron.inputs.deals import AbandonOption, CumulateDeals, ExerciseOption
from protocol.nutron.inputs.orders import FirstOrder, InsertOrders, OtherOrder
from protocol.nutron.inputs.requests import Subscribe, Unsubscribe
from protocol.nutron.outputs import DailyTrend, DepthRow, Display, LoginReply, Notice, OrderRejection, TrendTrade


def totals(text):
    """Lines of a name, a number and a total, each followed by its section."""
    rows = (line.split()[:3] for line in text.strip().splitlines())
    return {int(number): (name, int(total)) for name, number, total in rows}


# The figures come from the document: never correct one to agree with the code.
INPUT_TOTALS = totals("""
Login 0 821  7.1.2
Logout 4 0  7.1.3
ReRequest 3 12  7.1.4
ChangePassword 88 558  7.1.5
Unsubscribe 42 802  7.2.1
SubscribeOptions 67 20  7.2.2
Subscribe 99 802  7.2.3
OptionStatisticsRequest 135 20  7.2.4, which states no total
WithdrawOrder 8 26  7.3.1
DeleteSuspendedOrder 15 24  7.3.2
ResubmitOrder 27 24  7.3.3
InsertOrders 56 686  7.3.4
CancelAllOrders 85 23  7.3.5
ReduceOrder 104 29  7.3.6
EditSuspendedOrder 118 75  7.3.7
EditOrder 160 74  7.3.8
EditOrderByReference 161 70  7.3.9
CancelOrderByReference 162 41  7.3.10
EditPrice 171 32  7.3.11
EditPriceByReference 172 38  7.3.12
SplitDeal 22 74  7.4.1
CumulateDeals 24 422  7.4.2
EditReportedDeal 26 298  7.4.3
ReportDeal 28 298  7.4.4
ReportOtherDeal 29 298  7.4.5
DeleteUnmatchedDeal 30 24  7.4.6
ExerciseOption 31 62  7.4.7
AbandonOption 33 62  7.4.8
AcceptUnmatchedDeal 40 24  7.4.9
TripartiteDeal 62 298  7.4.10
AssignDeal 64 298  7.4.11
RollPosition 115 298  7.4.12
ChangeMessageSubscription 7 21  7.5.1
ChangeLimits 6 53  7.5.2
CreateClient 102 882  7.5.3
VerifyClient 124 19  7.5.4
AddCertificate 129 163  7.6.1, where 157 is struck out
EditCertificate 131 163  7.6.2
DeleteCertificate 136 163  7.6.3
DownloadRequest 36 14  7.7.1
DailyTrendRequest 61 20  7.8
ClientHeartbeat 84 0  7.9
SetMarginMultiplier 150 20  7.10
InsertSpotOrder 57 143  7.11.2
WithdrawSpotOrder 11 26  7.11.3
ResubmitSpotOrder 32 24  7.11.4
ReduceSpotOrder 105 29  7.11.5
EditSuspendedSpotOrder 119 75  7.11.6
DeleteSuspendedSpotOrder 139 24  7.11.7
EditSpotOrder 163 87  7.11.8
EditSpotOrderByReference 164 83  7.11.9
SplitSpotDeal 23 74  7.11.10
ReportSpotDeal 166 188  7.11.11
EditReportedSpotDeal 167 188  7.11.12
AcceptUnmatchedSpotDeal 168 24  7.11.13
AssignSpotDeal 169 188  7.11.14
DeleteUnmatchedSpotDeal 170 24  7.11.15, which states no total
CreateCfdTrade 173 203  7.12.1
EditCfdTrade 174 203  7.12.2
DeleteCfdTrade 175 34  7.12.3
AcceptCfdTrade 176 34  7.12.4
AssignCfdTrade 177 203  7.12.5
AllocateCfdTrade 178 203  7.12.6
TripartiteCfdTrade 179 203  7.12.7
RecoveryRequest 37 14  8.9.2, taken to be as 36
AutoQuote 121 127  10.1
CloseOutSubscription 142 2  11.1, which states no total
""")

# Where the length varies, this is the part before the field that varies.
OUTPUT_TOTALS = totals("""
Challenge 16 9  8.1
LoginReply 1 279  8.2: its maximum of 4279, less 400 members
DisplayUpdate 59 1  8.3
Notice 125 5  8.4: 256, less 251 of text
OrderRejection 126 14  8.5: 269, less 255 of text
DailyTrendReply 61 0  8.6
ServerHeartbeat 10 0  8.7
MarketTimeChange 140 8  8.8
FailureNotice 127 255  8.9.1
Recovery 37 14  8.9.2
Download 36 14  9.1: 5014, less 5000 of data
Update 123 14  9.1
IndexPrice 143 30  11.2.1
ConstituentPrice 144 30  11.2.2
""")

DATA_SET_TOTALS = totals("""
UnmatchedDeal 10 298  9.2
Instrument 2 275  9.3
ContractDate 3 238  9.4
Strike 4 36  9.5
MarkToMarket 16 46  9.6
Holiday 18 12  9.7
MarketDisplay 1 182  9.8
ActiveOrder 5 221  9.9
CompletedOrder 7 369  9.10
Deal 8 266  9.11
Position 9 218  9.12
DealerAccount 14 273  9.13
ClientAccount 12 79  9.14
MemberFirm 15 71  9.15
Skew 19 270  9.16
DealerLimits 24 53  9.17
DailyRates 25 174  9.18
MessageType 38 43  9.19
TripartiteSetup 61 154  9.20
CustomFuture 63 24  9.21
TraceDeal 64 265  9.22
ClearingMember 65 60  9.23
MessageSubscription 67 21  9.24
GroupDefinition 78 84  9.25
Fee 79 147  9.26
FeeScale 80 20  9.27
FeeCalculation 81 108  9.28
ClientMemberTransfer 83 36  9.29
ClientTransfer 82 18  9.30
MemberTransfer 84 18  9.31
ClearingMemberTransfer 85 31  9.32
PhysicalGrade 73 113  9.33
SiloOwner 72 74  9.34
SiloLocation 71 71  9.35
AllocationNotice 86 237  9.36
DeliveryNotice 87 237  9.36
CertificateOrigin 75 62  9.37
SiloCertificate 69 163  9.38, where 157 is struck out
DailyAccountSummary 70 648  9.39
ClientDetail 66 882  9.40
Announcement 89 275  9.41
DeliveryAllocation 91 46  9.42: the sum of its fields, where 26 is stated
ExchangeForPhysical 90 38  9.43
OptionTraded 94 55  9.44
SiloAccreditation 95 44  9.45: the sum of its fields, where 55 is stated
EarlyValuation 100 30  9.46
JournalPayment 101 26  9.47: the sum of its fields, where 25 is stated
MarginMultiplier 102 20  9.48
FirstTrade 103 40  9.49
OptionConcentration 107 16  9.50
SpotContract 120 63  9.51
ActiveSpotOrder 121 163  9.52
CompletedSpotOrder 122 181  9.53
SpotDeal 123 160  9.54
UnmatchedSpotDeal 124 188  9.55
PostDeliveryDeal 126 215  9.56
Country 22 67  9.57
CertificateSplit 127 20  9.58
SpotPosition 125 78  9.59
BaseRate 130 62  9.60
UnmatchedCfdTrade 131 203  9.61
CfdTrade 132 223  9.62
CfdExposure 133 159  9.63
CfdAuditDeal 134 232  9.64
AdditionalMargin 136 48  9.65
IntradayMarkToMarket 112 46  9.66
IntradayMarginDeal 111 266  9.67
EquityInstrument 29 8  10.2.1
""")


@pytest.mark.parametrize(
    ("catalogue", "stated"),
    [(INPUTS, INPUT_TOTALS), (OUTPUTS, OUTPUT_TOTALS), (DATA_SETS, DATA_SET_TOTALS)],
    ids=["inputs", "outputs", "data sets"],
)
def test_every_layout_has_its_number_and_its_total(catalogue, stated):
    assert {number: (layout.__name__, layout.size()) for number, layout in catalogue.items()} == stated


def test_no_numbered_layout_is_a_kind_of_another():
    # Otherwise a `match` on a futures order would take a spot order too.
    layouts = {*INPUTS.values(), *OUTPUTS.values(), *DATA_SETS.values()}
    assert not [layout for layout in layouts if layouts & set(layout.__mro__[1:])]


def test_a_field_that_is_not_named_is_sent_as_zeros():
    layouts = {*INPUTS.values(), *DATA_SETS.values()} - {AbandonOption}
    assert not [layout for layout in layouts if layout().encode() != bytes(layout.size())]


def test_abandoning_an_option_does_not_exercise_it():
    assert (ExerciseOption().encode()[50], AbandonOption().encode()[50]) == (0, 2)


def test_an_insert_is_a_count_a_first_order_and_ten_places_for_others():
    insert = InsertOrders.of(FirstOrder(quantity=5), OtherOrder(quantity=6))
    expected = bytearray(686)
    expected[0], expected[1 + 29], expected[1 + 105 + 29] = 2, 5, 6
    assert (insert.encode(), InsertOrders.decode(bytes(expected))) == (expected, insert)


def test_a_subscription_is_a_count_and_forty_places_for_names():
    names = b"\x0aFG625 ALSI".ljust(20, b"\0") + b"\x0aFG612 INDI"
    assert Subscribe.of(["FG625 ALSI", "FG612 INDI"]).encode() == (b"\x02\0" + names).ljust(802, b"\0")
    with pytest.raises(DoesNotFitError, match="there are 41, and there is room for 40"):
        Subscribe.of(["FG625 ALSI"] * 41).encode()


def test_a_count_of_one_and_no_names_can_be_sent_to_drop_every_option():
    assert Unsubscribe.decode(b"\x01".ljust(802, b"\0")) == Unsubscribe(quantity=1)


def test_the_deals_to_cumulate_follow_the_contract():
    raw = CumulateDeals.of("FG503 ALSI", [2422, 256]).encode()
    assert (raw[:3], raw[22:34]) == (b"\x02\0\x0a", struct.pack("<3i", 2422, 256, 0))
    assert CumulateDeals.decode(raw).deal_sequences == (2422, 256)


@pytest.mark.parametrize("padded_to", [289, 4279])
def test_a_login_reply_holds_as_many_members_as_it_counts(padded_to):
    raw = bytes(275) + b"\x01\0\0\0" + b"\x04LBTS\0" + struct.pack("<i", 2141)
    reply = LoginReply.decode(raw.ljust(padded_to, b"\xee"))
    assert reply.unique_members == (outputs.UniqueMember(member_code="LBTS", unique_member_number=2141),)
    assert reply.encode() == raw


@pytest.mark.parametrize("count", [-1, 2, 2**31 - 1])
def test_a_count_of_rows_that_are_not_there_is_malformed(count):
    with pytest.raises(MalformedError, match=f"is counted as {count} rows where there is room for 1"):
        LoginReply.decode(bytes(275) + struct.pack("<i", count) + bytes(10))


def test_a_display_counts_its_own_depth():
    display = Display(depth=(DepthRow(buy_quantity=1),) * 3)
    assert (display.number_of_depth, len(display.encode())) == (3, 122 + 3 * 38)
    assert Display.decode(replace(display, depth=()).encode()).depth == ()


@pytest.mark.parametrize("padded_to", [0, 256])
def test_a_notice_is_read_whether_or_not_its_text_is_padded(padded_to):
    raw = b"\x0c\0\0\0\x01\x03Bad"
    notice = Notice.decode(raw.ljust(padded_to, b"\xee"))
    assert (notice, notice.encode()) == (Notice(number=12, is_error=True, text="Bad"), raw)


def test_a_rejection_whose_text_stops_short_still_names_its_order():
    rejection = OrderRejection.decode(b"\x0c\0\0\0\x09A1122322B\x20Fill or")
    assert rejection == OrderRejection(number=12, user_reference="A1122322B", text="Fill or")


def test_the_longest_texts_fill_the_stated_maximums():
    assert (len(Notice(text="x" * 250).encode()), len(OrderRejection(text="x" * 254).encode())) == (256, 269)


def test_a_daily_trend_is_written_in_full_and_read_with_or_without_its_blank_rows():
    trend = DailyTrend(contract="FK721 ALSI", trades=(TrendTrade(price=price(123), quantity=45),))
    raw = trend.encode()
    assert (len(raw), DailyTrend.decode(raw), DailyTrend.decode(raw[:36])) == (16020, trend, trend)
    with pytest.raises(MalformedError, match="has 17 bytes"):
        DailyTrend.decode(raw[:37])
