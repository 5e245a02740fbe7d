"""Made-up equity files in the exchange's own dialect, with each layout's columns as 5.2 lists them."""

import csv
import io

from protocol.daily.fields import fields_of
from workstation.store.daily.equity_rows import layout_named, read_rows

# A column's name, then its kind: text, integer, number, date, clock time, or an enum's lowest and highest value.
COLUMNS = {
    "CalendarEntries": "TableID:t CalendarDate:d Description:t TradingAllowed:0-1 EarlyClose:0-1"
    " FuturesCloseOutDay:0-1",
    "CorporateActionIndicatorTableEntries": "InstrumentCATableID:t ExMarkerID:t EffectiveFromDate:d EffectiveToDate:d",
    "Currencies": "CurrencyID:t Description:t",
    "ExMarkers": "ExMarkerID:t ExMarkerType:0-1 Description:t",
    "Firms": "BrokerID:t Description:t MemberAlphaCode:t ExchangeCode:t Reserved1:t",
    "InstrumentsEquity": "Symbol:t InstrumentID:i SecurityDescription:t MarketID:t ISIN:t ReferencePrice:n"
    " TradingCurrency:t Segment:t InstrumentStatus:0-3 TradingParameters:t PostTradeParameters:t BT/OPminValue:n"
    " MinReserveSize:n CalendarID:t CorporateActionIndicator:t TIDM:t PriceImproveTks:n FCOTradingCycleID:t"
    " InstrumentType:t SharesInIssue:i",
    "Markets": "MarketID:t TimeZoneID:t StartTime:c EndTime:c Status:0-1 CalendarID:t AutoStart:0-1 HaltReasonTable:t"
    " EarlyEndTime:c",
    "NormalOrderBooks": "InstrumentID:i StandardTradingCycleID:t EarlyClosingTradingCycleID:t FuturesCloseOut:t",
    "OffBookOrderBooks": "InstrumentID:i StandardTradingCycleID:t EarlyClosingTradingCycleID:t",
    "PostTradeParameters": "ObjectID:t OffBookMaxQty:i TradeTypes:t TradeReportingPolicy:0-1 OffBookMinQty:i"
    " OffBookMinValue:n",
    "Segments": "ObjectID:t Description:t Status:0-1",
    "SessionParameterEntries": "TableID:t TradingSessionID:0-16 StaticCircuitBreaker:n DynamicCircuitBreaker:n"
    " StaticCBTks:i DynamicCBTks:i MarketOrderExt:i MarketOrderExtDuration:i PriceMonExt:i PriceMonExtDuration:i",
    "SessionReason": "TableID:t ReasonCode:i Reason:t",
    "TickStructures": "TableID:t Description:t Decimals:i",
    "TickStructureEntries": "TableID:t MinValue:n MaxValue:n TickValue:n",
    "TimeZones": "TimeZoneID:t ZoneName:t OffSet:i Custom:0-1",
    "TradeTypeEntries": "TableID:t ShortCode:t Description:t UpdateStatistics:0-1 CapacityA_A:0-1 CapacityP_P:0-1"
    " CapacityA_P:0-1 CapacityP_A:0-1 TradeReportingModel:1-3 PublishIndicator:0-1 TradeSubTypeValue:t",
    "TradingParameters": "ObjectID:t TickStructureID:t StopOrders:0-1 SessionParameter:t MaxOrderDuration:i"
    " IAPPolicy:0-2 FirstIAPFrequency:i SecondIAPStartTime:i SecondIAPFrequency:i OpeningPriceConvention:0-3"
    " PrimaryClosingPriceConvention:0-5 SecondaryClosingPriceConvention:0-4 ClosingPriceDuration:i"
    " MaximumRandomDuration:n MinimumAuctionVolume:i CBRemainderPolicy:0-1 CBTriggerSession:0-1 AutoResumeDuration:i"
    " HaltResumePolicy:0-1 HaltResumeSession:0-1 HaltResumeDuration:i EarlyCloseThreshold:i LotSize:n MaxQty:n"
    " MinimumSize:n GFAPolicy:0-2 StatRefPricePolicy:0-1 CBAlertPercentage:n CBAlertTks:i StaticCBPercentage:n"
    " DynamicCBPercentage:n StaticCBTks:i DynamicCBTks:i IOCOrders:0-1 GTDOrders:0-1 GTCOrders:0-1 GTTOrders:0-1"
    " FOKOrders:0-1 OPGOrders:0-1 ATCOrders:0-1 CPXOrders:0-1 StatsUpdateonTradeAdjust:0-2 NewOrdersDuringCPP:0-1"
    " IcebergOrders:0-1 Reserved3:t Reserved4:n Reserved5:t Reserved6:t Reserved7:t GDXOrders:0-1 CPPDuration:i"
    " CPXDuration:i MarketOrdersinAuction:0-1 CrossOrders:0-1 CBCrossPolicy:0-1 EODVolAucDuration:i PeggedOrders:0-1"
    " GFXPolicy:0-2 MarketOrders:0-1 RefPriceAllowance(%):n",
    "SectorInstrument": "InstrumentID:i Symbol:t TradingSectorCode:t TradingSectorName:t",
    "Indices": "IndexCode:t IndexShortName:t IndexLongName:t",
    "WarrantsDetail": "InstrumentID:i Symbol:t StrikePrice:n ExpiryDate:d CoverRatio:t WarrantStyleCode:t"
    " UnderlyingTypeCode:t StopLoss:n BarrierLevel:n UnderlyingSecurity:t",
}

LINES = {
    "CalendarEntries": [
        '"JSE",2027/03/02,"Election Day",0,0,0',
        '"JSE",2027/12/24,"Half day, closes at noon",1,1,0',
        '"NSX",2027/06/17,"Close-out",1,0,1',
    ],
    "CorporateActionIndicatorTableEntries": [
        '"KRO","XD",20270301,20270319',
        '"KRO","GT",20270104,',
        '"VLEI","XD",20270412,20270416',
    ],
    "Currencies": ['"ZAC","Cents, South African"', '"NAD","Namibian dollar"'],
    "ExMarkers": ['"XD",0,"Without the dividend"', '"GT",1,"Take care"'],
    "Firms": ['"KAROZAJJ","Karoo Broking (Pty) Ltd","KAR","JSE",0', '"DUINNANX","Duin, Vlei & Co","DUI","NSX",0'],
    "InstrumentsEquity": [
        '"KRO",1001,"Karoo Café Holdings","JSE","ZAE000000011",351240.0000,"ZAC","ZA01",0,"ZA01","PT01",'
        '2500000000.0000,15000.000000000000000,"JSE","KRO","KRO",0.5,"ZA01_FCO","Ordinary",2718281828',
        '"VLEI",1002,"Vlei ""B"" 6,5% Pref","JSE","ZAE000000029",87.2500,"ZAC","ZA02",1,"ZA02","PT02",'
        '50000000.0000,2500.000000000000000,"JSE","VLEI","VLEI",0.0,,"PS",31415926',
        '"DUIN",1003,"Duin; Sand","NSX","NA0000000037",1250.5000,"ZAC","ZA11",3,"ZA02","PT02",,,"NSX",,,,,,',
    ],
    "Markets": [
        '"JSE","SAST",07:05:00,18:15:00,0,"JSE",1,"HALTS",12:45:30',
        '"NSX","SAST",08:00:00,17:10:00,1,"NSX",0,,',
    ],
    "NormalOrderBooks": ['1001,"DAY","HALF","FCO"', '1002,"DAY","HALF",'],
    "OffBookOrderBooks": ['1001,"OFF","OFF_HALF"', '1002,"OFF","OFF_HALF"'],
    "PostTradeParameters": ['"PT01",,"TYPES",0,1,0.0100000000', '"PT02",5000000,"TYPES",1,10,2500.5000000000'],
    "Segments": ['"ZA01","Largest shares",0', '"ZA02","Middling shares",1'],
    "SessionParameterEntries": ['"ZA01",2,12.5000,4.0000,0,0,1,90,3,240', '"ZA01",16,,,,,,,,'],
    "SessionReason": ['"HALTS",7,"News is awaited"', '"HALTS",12,"A fault, being mended"'],
    "TickStructures": ['"STEPS","Wider as it rises",0', '"FINE","Hundredths",2'],
    "TickStructureEntries": [
        '"STEPS",0.00000000,999.50000000,0.50000000',
        '"STEPS",1000.00000000,99999999.00000000,5.00000000',
        '"FINE",0.01000000,1234567.89000000,0.01000000',
    ],
    "TimeZones": ['"SAST","South Africa",120,0', '"WEST","Somewhere west",-90,1'],
    "TradeTypeEntries": ['"TYPES","BT","Large trade",1,1,0,1,0,3,1,"2001"', '"TYPES","PF","Basket",0,1,1,1,1,1,0,"7"'],
    "TradingParameters": [
        '"ZA01","STEPS",1,"ZA01",90,1,30,2,5,1,1,2,15,1.5,0,0,1,5,1,1,6,2,10.00000,750000.0000000000,20.0000000000,'
        "1,1,7.5000,0,12.0000,4.0000,0,0,1,1,1,1,1,1,1,1,1,0,1,0,0.0000000000,0,0,0,1,4,8,1,1,0,3,1,1,1,12.25",
        '"ZA02","FINE",0,"ZA02",30,2,,,,3,5,4,10,30,0,1,0,,0,0,0,,1.00000,2500000.0000000000,1.0000000000,'
        "2,0,,,,,,,1,0,0,1,0,1,0,0,2,1,0,0,0.0000000000,0,0,0,0,5,5,0,0,1,,0,2,0,20.00",
    ],
    "SectorInstrument": ['1001,"KRO","J835","Food, drink"', '1002,"VLEI","J177","Mining"'],
    "Indices": ['"J901","Big 30","The thirty largest, by value"', '"J902","Small","All the rest"'],
    "WarrantsDetail": [
        '2001,"KROSBA",360000.500000000,2027/06/03,"40:1","EC","Instr",0.000000000,0.000000000,"KRO"',
        '2002,"BIGSBP",72500.000000000,2027/09/21,"1:1","AP","Index",71000.250000000,73500.000000000,"J901"',
    ],
}


def names_of(title):
    return [column.split(":")[0] for column in COLUMNS[title].split()]


def kinds_of(title):
    return [column.split(":")[1] for column in COLUMNS[title].split()]


def text_of(lines):
    return "".join(f"{line}\r\n" for line in lines)


def read(title, content=None):
    """The sample, unless other lines, text or bytes are given."""
    content = LINES[title] if content is None else content
    text = text_of(content) if isinstance(content, list) else content
    return read_rows(layout_named(f"{title}.csv"), text.encode() if isinstance(text, str) else text, f"{title}.csv")


def places(title, content):
    return [(problem.line, problem.field, problem.value) for problem in read(title, content)[1]]


def cells_of(title):
    return list(csv.reader(LINES[title]))


def saved(records, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(records)
    return text.getvalue()


def changed(title, field, value):
    """The sample with another value in its first row."""
    records = cells_of(title)
    records[0][[each.name for each in fields_of(layout_named(f"{title}.csv"))].index(field)] = value
    return saved(records)
