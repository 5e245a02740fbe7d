"""`highveld password`, and where a run finds its passwords."""

import getpass
import io
import signal
import sys

import keyring
import keyring.backends.null
import pytest
from keyring.backend import KeyringBackend

from protocol.venue.exchange import Service
from protocol.venue.parameters import DEALER, FEED_USER
from tests.workstation.loopback import closed_port, edit
from workstation import passwords
from workstation.errors import UsageError
from workstation.store import settings
from workstation.store.records import lock

OLD, NEW = DEALER.password.reveal(), "Changed42"
IN_THE_FILE = f'password = "{OLD}"'


class Keyring(KeyringBackend):
    priority = 0

    def __init__(self):
        super().__init__()
        self.held = {}
        self.locked = False

    def get_password(self, service, username):
        return self.held.get(username)

    def set_password(self, service, username, password):
        if self.locked:
            raise RuntimeError(f"cannot keep {password}")
        self.held[username] = password


@pytest.fixture(autouse=True)
def ring():
    before = keyring.get_keyring()
    keyring.set_keyring(ring := Keyring())
    yield ring
    keyring.set_keyring(before)


@pytest.fixture
def password(highveld, monkeypatch):
    def run(typed, name, config, *flags):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(typed.encode("latin-1") + b"\r\n")))
        ran = highveld("password", name, "--config", config, *flags)
        assert not any(secret and secret in ran.out + ran.err for secret in (typed, OLD))
        return ran

    return run


@pytest.fixture
def keyed(venue, ring):
    """Settings whose gateway password is in the keyring."""
    edit(venue.settings, IN_THE_FILE, "")
    ring.held["gateway PRAC01"] = OLD
    return venue.settings


def test_a_stored_password_logs_on(password, batch, venue):
    edit(venue.settings, IN_THE_FILE, "")
    assert password(OLD, "equities", venue.settings).status == 0
    assert batch("wait 0").status == 0


def test_a_feed_that_shares_its_gateways_name_is_told_apart(password, config, ring):
    ran = password("Feed1", "feeds.equities", config)
    assert ring.held == {"feed PRACM1": "Feed1"}
    assert "once password is taken out" in ran.out


def test_at_a_terminal_it_is_asked_for_twice(highveld, config, ring, monkeypatch):
    typed = iter([NEW, "slip", NEW, NEW])
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    monkeypatch.setattr(getpass, "getpass", lambda prompt: next(typed))
    assert (highveld("password", "equities", "--config", config).status, ring.held) == (1, {})
    assert (highveld("password", "equities", "--config", config).status, ring.held) == (0, {"gateway PRAC01": NEW})


@pytest.mark.parametrize("typed", ["", "x" * 26, "wagwoord\xeb", "tab\there"])
def test_a_password_that_the_wire_cannot_carry_is_refused_and_never_cut(password, config, ring, typed):
    ran = password(typed, "equities", config)
    assert (ran.status, ring.held) == (2, {})
    assert "1 to 25 plain ASCII" in ran.err


def test_an_unknown_name_gets_the_choices(password, config):
    ran = password(NEW, "bonds", config)
    assert ran.status == 2
    assert "gateways.equities, feeds.equities" in ran.err


@pytest.mark.parametrize("fault", ["raises", "keeps nothing"])
def test_a_keyring_that_does_not_work_is_not_reported_as_a_success(password, config, ring, fault):
    ring.locked = True
    if fault == "keeps nothing":
        keyring.set_keyring(keyring.backends.null.Keyring())
    ran = password(NEW, "equities", config)
    assert (ran.status, ran.out) == (1, "")
    assert "password_env" in ran.err


def test_a_change_reaches_the_exchange_and_the_keyring(password, batch, keyed, ring, venue):
    assert password(NEW, "equities", keyed, "--change").status == 0
    assert ring.held == {"gateway PRAC01": NEW}
    assert (batch("wait 0").status, venue.conduct.failed_logons) == (0, 0)


def test_a_new_password_that_the_exchange_refuses_leaves_the_old_one(password, batch, keyed, ring):
    ran = password("qwq", "equities", keyed, "--change")
    assert (ran.status, ring.held) == (1, {"gateway PRAC01": OLD})
    assert "unchanged" in ran.err
    assert batch("wait 0").status == 0


def test_a_change_with_the_wrong_password_is_tried_once(password, keyed, ring, venue):
    ring.held["gateway PRAC01"] = "Mistaken9"
    assert password(NEW, "equities", keyed, "--change").status == 1
    assert (ring.held, venue.conduct.failed_logons) == ({"gateway PRAC01": "Mistaken9"}, 1)


def test_a_change_that_leaves_the_old_password_in_the_keyring_fails_loudly(password, keyed, ring):
    ring.locked = True
    ran = password(NEW, "equities", keyed, "--change")
    assert ran.status == 1
    assert "has changed" in ran.out
    assert "could lock the CompID" in ran.err


def test_a_change_says_where_else_the_old_password_is_kept(password, venue, ring):
    assert "gateways.equities.password finds it" in password(NEW, "equities", venue.settings, "--change").out
    assert ring.held == {}


def test_a_change_needs_a_gateway_that_is_reachable_and_not_in_use(password, keyed, venue):
    assert password(NEW, "feeds.equities", keyed, "--change").status == 2
    with lock(venue.records):
        assert "in use by" in password(NEW, "equities", keyed, "--change").err
    with closed_port() as address:
        edit(keyed, venue.addresses[Service.GATEWAY], address)
        assert f"unchanged: cannot reach {address}" in password(NEW, "equities", keyed, "--change").err
    assert venue.conduct.logons == 0


def test_ctrl_c_at_the_prompt_ends_a_run_before_it_connects(batch, venue, monkeypatch):
    edit(venue.settings, IN_THE_FILE, "")
    monkeypatch.setattr(
        getpass, "getpass", lambda prompt: signal.raise_signal(signal.SIGINT) or pytest.fail("it waited")
    )
    assert (batch("wait 0").status, venue.conduct.logons) == (1, 0)


def test_a_named_variable_is_the_only_place_looked_in(config, ring, monkeypatch):
    ring.held["gateway PRAC01"] = OLD
    edit(config, IN_THE_FILE, 'password_env = "HIGHVELD_TEST"')
    with pytest.raises(UsageError, match="not set: HIGHVELD_TEST"):
        passwords.gather(settings.load(config))
    monkeypatch.setenv("HIGHVELD_TEST", NEW)
    assert passwords.gather(settings.load(config))["gateways.equities"].reveal() == NEW


def test_a_password_put_in_place_of_a_variables_name_is_not_repeated(config):
    edit(config, IN_THE_FILE, f'password_env = "{NEW}"')
    with pytest.raises(UsageError) as refusal:
        passwords.gather(settings.load(config))
    assert NEW not in str(refusal.value)


def test_feeds_that_share_a_comp_id_are_asked_for_once(config, monkeypatch):
    second = '[feeds.more]\ncomp_id = "PRACM1"\na = {address = "127.0.0.1:1", group = "3", replay = "127.0.0.1:2"}\n'
    edit(config, f'password = "{FEED_USER.password.reveal()}"', "")
    config.write_text(config.read_text() + second)
    prompts = []
    monkeypatch.setattr(getpass, "getpass", lambda prompt: prompts.append(prompt) or NEW)
    found = passwords.gather(settings.load(config))
    assert (prompts, found["feeds.more"].reveal()) == (["Password for feed PRACM1: "], NEW)
