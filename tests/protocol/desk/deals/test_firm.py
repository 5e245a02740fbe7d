"""The firm's clients and dealers, and what happens when the exchange withholds a data set."""

import pytest
from msgspec.structs import replace

from protocol.desk import grammar, tables
from protocol.nutron import outputs
from protocol.nutron.framing import frame, split
from protocol.venue.nutron.parameters import DEALER
from tests.protocol.desk.deals.office import NEW_CLIENT, Office
from tests.protocol.nutron.grain import carrying, is_download


@pytest.fixture
def office():
    return Office()


def test_a_new_client_takes_deals_only_once_verified(office):
    office.stock(10)
    office.release(NEW_CLIENT)
    assert office.rows("clients", "account", "name", "verified")[-1] == ("ABC113", "Dusty Acre Farms", False)
    assert "not verified" in office.objection("allocate 1 ABC113=10")
    assert "of that name already" in office.objection(NEW_CLIENT)
    office.release("client verify ABC113")
    assert office.release("allocate 1 ABC113=10").state == "done"


def test_a_sub_account_names_its_master(office):
    office.release(f"{NEW_CLIENT} master=abc101")
    assert office.rows("clients", "account", "master")[-1] == ("ABC113", "ABC101")


def test_clients_are_searched_by_any_words_of_code_or_name(office):
    command = grammar.parse("show clients MILLS abc10", office.desk).command
    found = tables.TABLES[command.table].rows(office.desk, command.containing)
    assert [row["account"] for row in found] == ["ABC102", "ABC109"]


def test_a_margin_factor_is_set_and_then_taken_off_with_100(office):
    office.release("client factor ABC101 WMAZ 125")
    assert office.rows("clients", "margins")[0] == ("WMAZ 125%",)
    office.release("client factor ABC101 WMAZ 100")
    assert office.rows("clients", "margins")[0] == (None,)


def test_a_limit_that_is_not_given_stays_as_it_was(office):
    office.release("dealer limit ANN AGRIF WMAZ screen=5000 options=0 reported=7")
    office.release("dealer limit ANN AGRIF WMAZ reported=R9.50")
    limits = office.rows("dealers", "dealer", "product", "screen", "options", "reported")
    assert ("ANN", "WMAZ", "5000.00", "0.00", "9.50") in limits
    assert "removes the dealer's limits" in office.objection("dealer limit ANN AGRIF screen=1")
    office.release("dealer limit ANN AGRIF screen=1 !")
    assert ("ANN", "WMAZ") not in office.rows("dealers", "dealer", "product")


def test_a_right_that_is_denied_binds(office):
    office.release("dealer deny JAN 22")
    assert ("JAN", 22, False) in office.rows("rights", "dealer", "message", "allowed")
    assert office.release(f"allocate {office.stock(5)} ABC101=5").state == "refused"
    assert "does not have the right" in office.notices


def test_only_a_master_dealer_verifies_or_limits_another():
    office = Office(logins=(replace(DEALER, master=False), replace(DEALER, dealer="ANN", user="ANN")))
    assert "Only a master dealer" in office.objection("client unverify ABC101")
    assert "Only a master dealer" in office.objection("dealer deny ANN 22")


@pytest.fixture(scope="module")
def refusing():
    return Office()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("client remove ABC101", "not a command"),
        ("client add name=X", "also needs: phone= email="),
        (f"{NEW_CLIENT} colour=red", "colour= is not expected"),
        (f"{NEW_CLIENT} city=Bethal", "given twice"),
        (f"{NEW_CLIENT} factor=110", "100, 125, 150, 170"),
        (f"{NEW_CLIENT} country=XX", "no country XX"),
        (f"{NEW_CLIENT} id=8005175000081", "not both"),
        (f"{NEW_CLIENT} staff=maybe", "yes or no"),
        (NEW_CLIENT.replace("@", " at "), "not an email address"),
        (NEW_CLIENT.replace("registration=2020/000001/07", "id=8005175000081"), "date of birth"),
        (NEW_CLIENT.replace("Reitz", "R" * 31), "31 characters"),
        ("client verify ABC101", "so already"),
        ("client factor ABC101 WMAX 125", "Did you mean WMAZ?"),
        ("dealer deny BOB 22", "The firm has: JAN, ANN"),
        ("dealer deny ANN 999", "no message 999"),
        ("dealer limit ANN OTHER screen=5", "all three amounts"),
        ("dealer limit ANN AGRIF screen=-5", "not an amount"),
    ],
)
def test_a_bad_change_to_the_firm_is_named(refusing, line, words):
    assert words in refusing.objection(line)


def refused(whole):
    return frame(split(whole)[0], outputs.Notice(is_error=True, number=118, text="No rights"))


@pytest.mark.parametrize("spoil", [refused, lambda whole: carrying(whole, b"\xff" * 9)], ids=["refused", "unreadable"])
def test_trading_goes_on_without_the_clients_but_allocating_says_why_it_cannot(office, spoil):
    office.stock(10)
    office.tamper = lambda whole: spoil(whole) if is_download(whole, 12) else whole
    office.restart()
    assert office.do("buy 1 WMAZ MAR27 @ 3590").state == "working"
    assert "That needs clients, which the exchange did not give" in office.objection("allocate 1 ABC101=10")
