"""Currency records built from the start columns in the specification's section 7, with none of our declarations."""

from zipfile import ZIP_DEFLATED, ZipFile

# Each field is name:start:kind. The kind is A for text, D for a date, or a number's decimals. The last column ends it.
HEADER = (
    "market_number:1:0 contract_type:2:A instrument_type:3:A record_type:13:A record_sub_type:17:A run_date:21:D 28"
)
STATISTICS = """derivatives_instrument_type:49:A contract_code:109:A call_put_future:159:A deals:165:0
    contracts_traded:179:0 nominal_value:193:6 delta_value:214:6 delta_value_sign:235:A premium_value:236:6
    open_interest:257:0 contracts_per_deal:271:0 isin:285:A instrument_id:298:0 314"""
TOTALS = "total_contracts:49:0 total_deals:63:0 total_value:77:6 total_open_interest:98:0"
VALUATION = """contract_code:49:A derivatives_instrument_type:99:A strike_price:159:6 call_put_future:176:A
    future_expiry_date:182:D option_expiry_date:190:D mtm_price:198:6 mtm_yield:215:6 mtm_volatility:232:6"""
RATES = """interest_on_initial_margin:49:5 jibar_one_month_yield:60:5 jibar_three_month_yield:71:5
    jibar_six_month_yield:82:5 jibar_nine_month_yield:93:5 jibar_twelve_month_yield:104:5
    jibar_three_month_discount:115:5 rand_overnight_deposit_rate:126:5 sarb_interbank_call_rate:137:5
    call_deposit_index:148:5 three_month_call_deposit_index:159:5 six_month_call_deposit_index:170:5
    twelve_month_call_deposit_index:181:5 stefi:192:5 prime_rate:203:5 cpi:214:5 224"""
SCENARIO_STARTS = (565, 582, 599, 616, 633, 650, 667, 684, 701, 718, 735, 752, 769, 786, 803, 820, 837, 854, 871, 888)
SCENARIOS = " ".join(f"risk_scenario_{number}:{start}:6" for number, start in enumerate(SCENARIO_STARTS, 1))
BODIES = {
    "DCD 01": """instrument:49:A expiry_date:56:D strike_price:64:6 option_type:81:A spot_price:82:6 closing_bid:99:6
        closing_offer:116:6 mtm:133:6 first_price:150:6 last_price:167:6 high_price:184:6 low_price:201:6
        number_of_deals:218:0 volume_traded:232:0 value_traded:246:6 open_interest:267:0 volatility:281:6
        isin:292:A instrument_id:305:0 321""",
    "DCD 05": "contract_code:49:A open_interest:99:0 contracts_traded:113:0 isin:127:A instrument_id:140:0 156",
    **dict.fromkeys(("MCD 02", "MCD 05", "MCD 04"), STATISTICS),
    "SCD 02": f"{TOTALS} 111",
    "OCD 02": f"{TOTALS} total_margin_on_deposit:112:6 132",
    "MCD 03": f"{VALUATION} spot:249:6 isin:266:A instrument_id:279:0 295",
    "MCD 01": f"""{VALUATION} previous_mtm_price:249:6 previous_mtm_yield:266:6 previous_mtm_volatility:283:6
        delta:300:10 first_price:321:6 last_price:338:6 high_price:355:6 low_price:372:6 spot:389:6 isin:406:A
        instrument_id:419:0 435""",
    **dict.fromkeys(("RCD 01", "RCD 02", "RCD 03"), RATES),
    "ACD 01": f"""business_date:49:D pricing_tag:57:A contract_id:107:0 contract_code:118:A alpha_code:168:A
        expiry_date:188:D instrument_class:196:A call_put:206:A strike:212:6 contract_size:229:0
        contract_size_type:237:A jse_instrument_type:247:A delta:297:10 mtm_price:318:6 atm_volatility:335:6
        mtm_volatility:352:6 imr:369:6 csg:386:A csmr:396:6 ssg:413:A ssmr:463:6 vsr:480:6 smr:497:6 one_day_var:514:6
        liquidation_period:531:0 average_daily_value_traded:548:6 {SCENARIOS} isin:905:A instrument_id:918:0 934""",
    "CCD 01": "currency:49:A rate:59:6 isin:76:A instrument_id:89:0 105",
    **dict.fromkeys(("CCD 02", "CCD 03", "CCD 04"), "currency:49:A rate:59:6 75"),
    "ICD 01": """contract_code:49:A expiry_date:99:D fixed_margin:107:0 spread_margin:121:0 vsr:135:6
        series_spread_margin:152:0 isin:166:A instrument_id:179:0 195""",
    "XCD 01": """derivative_instrument_name:49:A derivative_instrument_type:119:A contract_code:179:A isin:229:A
        instrument_id:242:0 volatility_surface_code:259:A 308""",
}


def columns(title):
    """Name, start, length and kind."""
    found = []
    for table in (HEADER, BODIES[title]):
        *fields, last = [word.split(":") for word in table.split()]
        ends = [int(start) for _, start, _ in fields[1:]] + [int(last[0]) + 1]
        found += [(name, int(at), end - int(at), kind) for (name, at, kind), end in zip(fields, ends, strict=True)]
    return found


def record(title, pad="0", **texts):
    """A figure in every numeric field, unless its text is given."""
    usual = {"market_number": "6", "contract_type": "F", "run_date": "20261223", "delta_value_sign": "P"}
    usual |= {"record_type": title[:3], "record_sub_type": title[4:], "isin": "ZAF000000017", "instrument_id": "7001"}
    line = ""
    for name, start, length, kind in columns(title):
        figure = "20270315" if kind == "D" else "X" if kind == "A" else f"{start + 0.25:.{kind}f}"
        text = usual.get(name, figure)
        text = texts.pop(name, text if kind == "A" else text.rjust(length, pad))
        assert len(text) <= length
        line = line.ljust(start - 1) + (text.ljust(length) if kind == "A" else text.rjust(length))
    assert not texts
    return line


def saved(path, *lines):
    path.write_bytes("".join(f"{line}\r\n" for line in lines).encode())
    return path


def zipped(path, members, method=ZIP_DEFLATED):
    with ZipFile(path, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path
