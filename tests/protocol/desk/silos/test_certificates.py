"""Keeping the register: adding, editing, verifying, deleting and importing certificates."""

from datetime import date
from pathlib import Path

import pytest

from protocol.desk import grammar, tables
from protocol.desk import wishes as w
from protocol.desk.completions import completions
from protocol.desk.silos import checks, rows
from tests.protocol.desk.silos.depot import ADD, Depot
from tests.protocol.nutron.grain import carrying, is_download

HEADER = "Receipt no;Contract;Client;Silo;Grade;Origin;Tons;Issued;Paid to\n"
COLUMNS = ("certificate", "symbol", "account", "owner", "silo", "grade", "origin", "quantity", "tons", "remaining")


def test_a_certificates_whole_life(depot):
    depot.short(4, "ABC101")
    depot.release(ADD)
    depot.release("certificate edit 700123 quantity=6 paid=2027-04-01")
    depot.release("certificate verify 700123")
    assert depot.rows("certificates", *COLUMNS, "paid", "status") == [
        (700123, "WMAZ MAR27", "ABC101", "VLAKTE", "REITZ", "WM1", "ZA", 6, "600", 6, "2027-04-01", "verified")
    ]

    offer = depot.do("offer certificate 700123 @ 45")
    depot.others("buy", 2, 45)
    depot.do("cancel 1")
    depot.faults.run_delivery()
    assert (offer.filled, depot.settle().rows("deliveries", "certificate", "quantity", "premium")) == (
        2,
        [(700123, 2, "45")],
    )

    depot.restart().do("tender WMAZ MAR27 700123")
    assert depot.rows("cover", "position", "tendered", "shortfall") == [(-4, 4, 0)]
    depot.faults.lodge([700123])
    assert depot.settle().rows("notices", "kind", "account", "certificate") == [("delivery", "ABC101", 700123)]
    depot.faults.run_delivery()
    assert (depot.settle().rows("certificates", "status"), depot.rows("cover", "account")) == ([("delivered",)], [])

    told = " | ".join(row["what"] for row in rows.history(depot.desk, 700123))
    for part in ("2 of its 6 contracts became", "quantity from 5 to 6", "now verified", "2 sold", "tender 1: lodged"):
        assert part in told


def test_names_and_tons_serve_for_codes_and_contracts(depot):
    line = "certificate add 700124 weat silo=Bethlehem Practice Silo grade=b1 origin=za tons=150"
    depot.release(f"{line} issued=2026-12-01 paid=2027-03-01 paper=yes for abc102/f1")
    assert depot.rows("certificates", "symbol", "silo", "owner", "quantity", "paper", "account", "sub_account") == [
        ("WEAT MAR27", "BETHLEHEM", "VLAKTE", 3, True, "ABC102", "F1")
    ]


@pytest.mark.parametrize(
    ("words", "account", "depositor"),
    [
        ("depositor=Piet Botha for ABC104", "ABC104", "Piet Botha"),
        ("depositor=Piet FOR abc104 paid=2027-04-01", "ABC104", "Piet"),
        ("for ABC104 WMAZ MAY27 depositor=Piet", "ABC104", "Piet"),
        ("depositor=Piet for ABC104 WMAZ MAY27", "ABC104", "Piet"),
        ('depositor="Piet for ABC104"', "PRAC", "Piet for ABC104"),
        ('depositor="Grain for Africa" for ABC104', "ABC104", "Grain for Africa"),
        ("depositor=Ford Forest", "PRAC", "Ford Forest"),
        ('depositor=""', "PRAC", ""),
    ],
)
def test_the_holder_is_read_wherever_it_stands_but_in_quotation_marks(refusing, words, account, depositor):
    given = grammar.parse(f"certificate edit 700001 {words}", refusing.desk).command.chains[0].tasks[0].particulars
    assert (given.account, given.depositor) == (account, depositor)


def test_a_depositor_is_cleared(depot):
    depot.release(f"{ADD} depositor=Piet"), depot.release('certificate edit 700123 depositor=""')
    assert depot.rows("certificates", "depositor") == [(None,)]


@pytest.mark.parametrize(
    ("words", "found"),
    [("verified", [700001, 700004]), ("NOT verified", [700002]), ("0002 reit", [700002]), ("eitz", [])],
)
def test_the_register_is_searched_by_the_starts_of_words(refusing, words, found):
    assert [row["certificate"] for row in tables.TABLES["certificates"].rows(refusing.desk, words)] == found


def test_a_range_verifies_those_that_wait_and_a_deleted_one_goes(depot):
    first, _, last = (depot.certificate(status=status) for status in "NVN")
    assert depot.release(f"certificate verify {first}-{last}").size == 2
    depot.release(f"certificate delete {first}")
    assert depot.restart().rows("certificates", "status") == [("verified",)] * 2


def test_what_went_while_we_were_away_is_gone_and_what_is_unchanged_is_not_journalled_again(depot):
    kept, gone = depot.certificate(), depot.certificate()
    depot.hold_answers()
    depot.submit(f"certificate delete {gone}")
    depot.let_go(), depot.restart()
    assert (depot.rows("certificates", "certificate"), len(depot.desk.store.versions[kept])) == ([(kept,)], 1)


def test_storage_that_has_lapsed_or_soon_will_is_named(depot):
    for day in (11, 12, 19, 20):
        depot.certificate(paid=date(2027, 1, day))
    assert depot.rows("certificates", "storage") == [("lapsed",), ("lapsing",), ("lapsing",), (None,)]
    assert len(tables.TABLES["certificates"].rows(depot.desk, "reitz LAPSING")) == 2


def test_the_exchange_marking_one_in_error_is_told(depot):
    depot.faults.set_certificate_status(number := depot.certificate(), "E")
    assert f"certificate {number} as in error" in depot.settle().notices


def test_orders_do_not_wait_for_the_certificates(depot):
    depot.tamper = lambda whole: b"" if is_download(whole, 69) else whole
    depot.wires.cut(), depot.start()
    depot.until(lambda: depot.grain.ready)
    assert depot.do("buy 1 WMAZ MAR27 @ 3590").state == "working"
    assert "still being fetched" in depot.objection(ADD)


def test_with_the_link_down_a_line_names_the_link_and_the_register_can_still_be_read(depot):
    number = depot.certificate(status="N")
    assert not checks.is_stale(depot.desk)
    depot.cut()
    for line in (ADD, f"certificate verify {number}", f"tender WMAZ {number}", f"offer certificate {number} @ 45"):
        with pytest.raises(w.InputError, match="The commodities gateway is connecting, so"):
            grammar.parse(line, depot.desk)
    assert (depot.station.has_silos, checks.is_stale(depot.desk)) == (True, True)
    assert depot.rows("certificates", "certificate") == [(number,)]
    assert all(table.rows(depot.desk) is not None for table in tables.OF_SILOS.values())


def test_certificates_that_cannot_be_read_are_not_taken_for_none(depot):
    number = depot.certificate()
    depot.tamper = lambda whole: carrying(whole, b"\xff" * 9) if is_download(whole, 69) else whole
    depot.restart()
    assert "has not given the certificates: data set 69" in depot.objection(ADD)
    assert depot.rows("certificates", "certificate") == [(number,)]


@pytest.fixture(scope="module")
def refusing(tmp_path_factory):
    depot = Depot(tmp_path_factory.mktemp("tenders"))
    depot.short(10)
    for number, status in enumerate("VNVV", 700001):
        depot.certificate(status=status, number=number)
    depot.faults.lodge([700003])
    depot.do("offer certificate 700004 @ 45")
    return depot


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("700123", "800123", "outside VLAKTE's range of 700000 to 799999"),
        ("700123", "700001", "700001 already"),
        ("700123", "7001x", "not a certificate's number"),
        ("700123", "99999999999", "not a certificate's number"),
        ("MAR27", "MAR27 3600 C", "not a future that is settled in grain"),
        ("MAR27", "JUN27", "no contract WMAZ JUN27"),
        ("for ABC101", "", "Say whose it is"),
        ("ABC101", "ABC199", "no client ABC199"),
        ("quantity=5", "", "needs a quantity"),
        ("quantity=5", "tons=550", "550 t is not a whole number of contracts: WMAZ is 100 t"),
        ("quantity=5", "quantity=5 tons=600", "600 t is not 5 contracts"),
        ("VLAKTE", "SPRUIT", "REITZ belongs to VLAKTE"),
        ("REITZ", "REITS", "Did you mean REITZ?"),
        ("owner=VLAKTE silo=REITZ", "silo=NIGEL", "NIGEL is not accredited for WMAZ: that ended on"),
        ("grade=WM1", "grade=B1", "no WMAZ grade B1"),
        ("grade=WM1", "", "Say which WMAZ grade: WM1, WM2"),
        ("origin=ZA", "origin=AR", "no WMAZ origin AR"),
        ("2026-12-01", "2027-01-13", "cannot have been issued on 2027-01-13"),
        ("2027-03-01", "2026-11-30", "before it was issued"),
        ("2027-03-01", "01/03/2027", "not a date"),
        ("2027-03-01", "2027-03-01 valid=2027-01-11", "valid only until"),
        (" paid=2027-03-01", "", "also needs paid="),
        ("2027-03-01", f"2027-03-01 depositor={'x' * 50}", "at most 49"),
        ("2027-03-01", "2027-03-01 colour=red", "colour= is not expected"),
    ],
)
def test_a_bad_certificate_is_refused_with_the_cause(refusing, old, new, words):
    assert words in refusing.objection(ADD.replace(old, new))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("certificate verfy 700001", "Did you mean verify?"),
        ("certificate verify 700001", "verified already"),
        ("certificate verify 700009", "no certificate 700009"),
        ("certificate verify 700003-700009", "No certificate from"),
        ("certificate delete 700003", "is ready, so it can no longer be changed"),
        ("certificate delete 700004", "on offer in order 1"),
        ("certificate delete 700001 700001", "named twice"),
        ("certificate edit 700001", "Say what to change"),
        ("certificate edit 700001 quantity=10", "would change nothing"),
        ("certificate edit 700001 paid=9999-03-01", "not a date from 1990 to 2099"),
        ("certificate edit 700001 issued=0026-03-01", "not a date from 1990 to 2099"),
        ("certificate edit 700001 valid=2100-01-01", "not a date from 1990 to 2099"),
        ("certificate edit 700001 paid= quantity=6", "paid= has no value"),
        ("certificate edit 700001 depositor=Grain for Africa", 'as in: depositor="Grain for Africa"'),
        ("certificate edit 700001 for ABC101 depositor=Piet for ABC104", "given twice"),
        ("certificate edit 700001 for paid=2027-04-01", "an account after `for`"),
        ('certificate edit 700001 depositor="Piet" Botha', "closing quotation mark"),
        ("certificate edit 700001 silo=DELMAS", "outside SPRUIT's range"),
    ],
)
def test_a_bad_change_is_refused_with_the_cause(refusing, line, words):
    assert words in refusing.objection(line)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("certificate ve", ["verify"]),
        ("certificate add 700123 WMAZ MAR27 si", ["silo="]),
        ("certificate add 700123 WMAZ MAR27 silo=ko", ["silo=KOSTER"]),
        ("bid 5 WEAT grade=", ["grade=B1", "grade=B2", "grade=B3"]),
        ("offer certificate 700002", ["700002"]),
        ("buy 5 WMAZ ", ["MAR27", "MAY27"]),
    ],
)
def test_tab_completes_from_the_exchanges_lists(refusing, typed, offered):
    assert completions(typed, refusing.desk) == offered


def imported(depot, text):
    (path := depot.folder / "receipts.csv").write_text(HEADER + text)
    outcome = depot.station.submit(depot.station.read_import(w.ImportFrom(str(path))))
    depot.until(lambda: not any(plan.is_running or plan.unanswered for plan in depot.desk.plans.open.values()))
    return outcome


def sheet(numbers):
    return "".join(f"{number};WMAZ MAR27;ABC101;Reitz;WM1;ZA;500;1 Dec 2026;2027-03-01\n" for number in numbers)


def test_a_second_import_adds_nothing_even_after_they_are_verified(depot):
    imported(depot, sheet(range(700001, 700041)))
    depot.release("certificate verify 700001 700002")
    again = imported(depot, sheet(range(700001, 700041)))
    assert (again.done, again.plans, "40 loaded already" in again.review.words) == (True, (), True)
    imported(depot, sheet(range(700001, 700042)))
    assert (len(depot.truth.certificates()), len(depot.sent(129))) == (41, 43)


def test_every_bad_row_of_an_import_is_named_and_nothing_is_sent(depot):
    depot.certificate(number=700004)
    text = sheet(range(700001, 700006)).replace("700002;WMAZ MAR27;ABC101", "700002;WMAZ MAR27;ABC199")
    refusal = imported(depot, text.replace("700003", "7x")).review.refusal
    assert [part[:2] for part in refusal.split("Row ")[1:]] == ["3:", "4:", "5:"]
    assert ("is loaded already, and this would change account" in refusal, depot.sent(129)) == (True, [])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2027-03-01", "2027-06-01", "paid to from 2027-03-01 to 2027-06-01"),
        ("ABC101;Reitz;WM1;ZA;500", "ABC102/F1;Reitz;WM2;ZA;600", "quantity from 5 to 6"),
        ("MAR27", "MAY27", "contract from WMAZ MAR27 to WMAZ MAY27"),
    ],
)
def test_a_row_that_differs_from_what_is_loaded_is_named_with_the_line_that_would_change_it(depot, old, new, words):
    imported(depot, sheet([700001, 700002]))
    text = sheet([700001]) + sheet([700002]).replace(old, new)
    refusal = imported(depot, text).review.refusal
    assert ("1 bad row. Row 3: Certificate 700002" in refusal, words in refusal) == (True, True)
    depot.release(refusal.split("`")[1])
    assert "2 loaded already" in imported(depot, text).review.words


def test_what_a_row_does_not_state_is_no_difference(depot):
    depot.release(f"{ADD.replace('MAR27 for ABC101', 'MAY27 for ABC101/F1')} depositor=Piet valid=2028-01-01 paper=yes")
    assert "1 loaded already" in imported(depot, sheet([700123]).replace(" MAR27", "")).review.words


def documented(folder, without=""):
    text = (Path(__file__).parents[4] / "docs/sheets.md").read_text("utf-8")
    example = text.partition("## Silo certificates\n\n```csv\n")[2].partition("```")[0]
    columns = zip(*(line.split(",") for line in example.splitlines()), strict=True)
    kept = zip(*(column for column in columns if column[0] != without), strict=True)
    (path := folder / "example.csv").write_text("".join(",".join(row) + "\n" for row in kept))
    return w.ImportFrom(str(path))


def test_the_sheet_in_the_docs_imports_and_a_column_that_is_missing_is_asked_for(depot):
    with pytest.raises(w.InputError, match=r"no column headed account\..* Add each that is missing, and origin"):
        depot.station.read_import(documented(depot.folder, without="account"))
    lacking = depot.station.read_import(documented(depot.folder, without="origin"))
    assert "Add a column headed origin" in depot.station.review(lacking).refusal
    assert depot.station.submit(depot.station.read_import(documented(depot.folder))).done
    assert depot.settle().rows("certificates", "certificate", "account") == [(700123, "ABC101")]


def test_an_import_that_was_cut_off_is_finished_and_not_doubled(depot):
    depot.faults.swallow_post_trade(2)
    imported(depot, sheet(range(700001, 700005)))
    assert "in plan 1" in imported(depot, sheet(range(700001, 700005))).review.refusal
    depot.release("finish 1")
    assert sorted(each.number for each in depot.truth.certificates()) == list(range(700001, 700005))
