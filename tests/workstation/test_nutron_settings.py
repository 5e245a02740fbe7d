"""A NUTRON gateway in the settings: what is taken, and how each mistake is named."""

import pytest

from tests.protocol.nutron.grain import gateway_text, read_settings
from tests.world import MORNING, practice_settings
from workstation import passwords
from workstation.errors import UsageError
from workstation.store.records import open_records

SECOND = gateway_text("equity", 1)


def edited(old, new):
    assert old in gateway_text()
    return gateway_text().replace(old, new)


def test_codes_are_read_in_any_case_and_no_trader_or_feed_is_needed():
    text = edited('"PRAC"', '" prac "').replace('"JAN"', '"jan"').replace('"nutron"', '"NUTRON"')
    gateway = read_settings(text).gateways["commodities"]
    assert (gateway.member, gateway.dealer, gateway.account, gateway.view_all) == ("PRAC", "JAN", "PRAC", False)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("market = 2", "market = 4", "market is 4. Write 1 for equity derivatives, or 2"),
        ("market = 2", "", "market is missing"),
        ('member = "PRAC"', 'member = "PRACTICE"', "Write the member's code"),
        ('dealer = "JAN"', 'dealer = "JANE"', "Write the dealer's code"),
        ('company_code = "HIGHVELD"', "", "company_code is missing"),
        ('version = "1.0.0.1"', "version = 1.0", "Write the approved version"),
        ('user = "PRACJAN"', 'user = "JOSÉ"', "Write the user name"),
        ('account = "PRAC"', "", "account is missing"),
        ('account = "PRAC"', 'account = "ABCDEFG"', "account"),
        ('protocol = "nutron"', "", "protocol is missing"),
        ('protocol = "nutron"', 'protocol = "neutron"', 'Write "native-basic", "native-enhanced" or "nutron"'),
        ("market = 2", 'market = 2\ncomp_id = "ABCN01"', 'It goes with protocol = "native-basic"'),
        ("market = 2", "market = 2\nveiw_all = true", "Did you mean view_all?"),
        ("market = 2", 'market = 2\nmutual = "yes"', "true or false"),
        ("127.0.0.1", "192.0.2.30", "password is only for a practice exchange"),
    ],
)
def test_a_mistake_is_named_by_its_key_with_what_to_write(old, new, words):
    with pytest.raises(UsageError, match=r"grain\.toml: .*commodities") as error:
        read_settings(edited(old, new))
    assert words in str(error.value)


def test_a_shares_account_is_never_borrowed_for_derivatives():
    with pytest.raises(UsageError, match="account is missing"):
        read_settings('account = "1001"\n' + edited('account = "PRAC"', ""))


def test_a_key_of_the_other_protocol_is_named_as_such():
    with pytest.raises(UsageError, match='It goes with protocol = "nutron"'):
        practice_settings(gateway="view_all = true")


def test_a_feed_cannot_be_given_to_a_nutron_gateway():
    feed = '[feeds.grain]\ngateway = "commodities"\n[feeds.grain.a]\naddress = "127.0.0.1:9"\ngroup = "1"'
    with pytest.raises(UsageError, match="brings its own prices"):
        read_settings(gateway_text(more=feed))


def test_one_logon_cannot_be_two_gateways():
    with pytest.raises(UsageError, match="member, dealer and market"):
        read_settings(gateway_text() + gateway_text("again"))


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [("", "", [True, False]), ("", "mutual = true", [False, True]), ("mutual = false", "", [False, True])],
)
def test_one_of_a_dealers_gateways_takes_the_mutual_market(first, second, expected):
    gateways = read_settings(gateway_text(more=first) + SECOND + second).gateways
    assert [each.mutual for each in gateways.values()] == expected


def test_two_gateways_cannot_both_take_the_mutual_market():
    with pytest.raises(UsageError, match="commodities and equity both have mutual = true"):
        read_settings(gateway_text(more="mutual = true") + SECOND + "mutual = true")


@pytest.mark.parametrize("password", ["x" * 25, "Pässword1"])
def test_a_password_that_does_not_fit_is_refused_and_not_shown(password):
    with pytest.raises(UsageError, match="1 to 24 plain ASCII") as error:
        passwords.gather(read_settings(gateway_text(password=password)))
    assert password not in str(error.value)


def test_a_journal_refuses_another_dealer(tmp_path):
    with open_records(read_settings(gateway_text())._replace(records=tmp_path), MORNING):
        pass
    other = read_settings(edited('"JAN"', '"ANN"'))._replace(records=tmp_path)
    with pytest.raises(UsageError, match="is PRAC JAN market 2, but the settings say PRAC ANN"):
        open_records(other, MORNING).__enter__()
