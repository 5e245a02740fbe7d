"""`highveld files fetch`, against a real FTP server."""

import errno
import io
import os
import ssl
import sys
import zipfile
from contextlib import ExitStack
from datetime import UTC, datetime
from pathlib import Path

import pytest
import trustme

from tests.workstation.file_server import PASSWORD, USER, answer, cut, send, serving, stall
from tests.workstation.loopback import closed_port, edit
from workstation import download, passwords
from workstation.store import settings
from workstation.store.daily.replacement import staging

OLD = {"Currencies.csv": b'"ZAC","Cents"\r\n', "SessionReason.csv": b'"T1",1,"Before"\r\n'}
NEW = {"Currencies.csv": b'"ZAC","Cents"\r\n"USD","Dollars"\r\n', "SessionReason.csv": b'"T1",2,"After"\r\n'}
PUBLISHED = datetime(2026, 11, 19, 20, 15, 7, tzinfo=UTC).timestamp()
RETR = "RETR SessionReason.csv"
TRIES = 4


def record(sub_type):
    """A close-out price (01) or a spot rate (02), as Currency Derivatives Files 7.1, 7.15 and 7.16 lay them out."""
    tail = f"{'ZAF000000001':13}{'7001':>17}" if sub_type == "01" else ""
    return f"6F{'':10}CCD {sub_type:4}20261119{'':20}{'USD':10}0000000018.250000{tail}\r\n".encode()


def zipped(data):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("CD", data)
    return stream.getvalue()


def fill(folder, files):
    folder.mkdir(exist_ok=True)
    for name, data in files.items():
        (folder / name).write_bytes(data)
        os.utime(folder / name, (PUBLISHED, PUBLISHED))
    return folder


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder, authority = tmp_path_factory.mktemp("keys"), trustme.CA()
    authority.cert_pem.write_to_path(folder / "authority")
    for name, signer, host in (
        ("good", authority, "127.0.0.1"),
        ("misnamed", authority, "files.example"),
        ("stranger", trustme.CA(), "127.0.0.1"),
    ):
        signer.issue_cert(host).private_key_and_cert_chain_pem.write_to_path(folder / name)
    return folder


@pytest.fixture
def daily(tmp_path):
    return fill(tmp_path / "daily", OLD)


@pytest.fixture
def serve(tmp_path, config, keys, monkeypatch):
    monkeypatch.setenv("HIGHVELD_FILES", PASSWORD)
    monkeypatch.setenv("SSL_CERT_FILE", str(keys / "authority"))
    monkeypatch.setattr(download, "PAUSES", (0,) * len(download.PAUSES))
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    with ExitStack() as stack:

        def serve(certificate="good", more=""):
            served = stack.enter_context(serving(fill(tmp_path / "server", NEW), certificate and keys / certificate))
            section = f'directory = "daily"\naddress = "127.0.0.1:{served.port}"\nuser = "{USER}"\n{more}'
            config.write_text(f'{config.read_text()}\n[files]\npassword_env = "HIGHVELD_FILES"\n{section}\n')
            return served

        yield serve


@pytest.fixture
def plain(serve):
    """Quicker, for what has nothing to do with the link."""
    return lambda more="": serve(None, f'protocol = "ftp"\n{more}')


@pytest.fixture
def fetch(highveld, config, daily):
    def run(*flags):
        ran = highveld("files", "fetch", "--config", config, *flags)
        assert PASSWORD not in ran.out + ran.err
        return ran

    return run


def held(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def refusal(fetch, daily):
    """The message of a fetch that must fail, and leave the folder exactly as it was."""

    def run(*flags, status=1):
        before, ran = held(daily), fetch(*flags)
        assert (ran.status, ran.out, held(daily)) == (status, "", before)
        return ran.err

    return run


def test_the_days_files_replace_the_set_and_keep_their_times(serve, fetch, daily):
    currency = {"DDAP.SPRD.ABCM.CD11.zip": zipped(record("02")), "CD17": record("01")}
    server = serve()
    fill(server.root, currency | {"readme.txt": b"Welcome", "DDAP.SPRD.ABCM.ED.zip": b"Another market's"})
    ran = fetch()
    assert (ran.status, held(daily)) == (0, NEW | currency)
    assert {path.stat().st_mtime for path in daily.iterdir()} == {PUBLISHED}
    assert f"the set of 2026-11-19 into {daily}: 4 files" in ran.out
    assert "Currencies 2 rows" in " ".join(ran.out.split())
    assert "[4/4] SessionReason.csv, 16 bytes\n" in ran.err
    assert server.heard[:4] == ["AUTH TLS", f"USER {USER}", f"PASS {PASSWORD}", "PBSZ 0"]


def test_each_data_channel_resumes_the_tls_session(serve, fetch, monkeypatch):
    resumed, wrap = [], ssl.SSLContext.wrap_socket

    def watched(*arguments, **options):
        wrapped = wrap(*arguments, **options)
        resumed.append(wrapped.session_reused)
        return wrapped

    monkeypatch.setattr(ssl.SSLContext, "wrap_socket", watched)
    serve()
    assert (fetch().status, resumed) == (0, [False, True, True, True, True])


def test_a_terminal_gets_a_bar(plain, fetch, monkeypatch):
    plain()
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    ran = fetch()
    assert "16/16 bytes" in ran.err
    assert "\x1b" not in ran.out


@pytest.mark.parametrize(("certificate", "cause"), [("stranger", "local issuer"), ("misnamed", "mismatch")])
def test_a_bad_certificate_ends_it_before_the_logon(serve, refusal, certificate, cause):
    server = serve(certificate)
    assert cause in refusal()
    assert server.heard == ["AUTH TLS"]


def test_ca_file_stands_in_for_the_systems_authorities(serve, fetch, keys, tmp_path, monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE")
    (tmp_path / "exchange.pem").write_bytes((keys / "authority").read_bytes())
    serve(more='ca_file = "exchange.pem"')
    assert fetch().status == 0


@pytest.mark.parametrize("name", ["absent.pem", "world.toml"])
def test_a_ca_file_that_is_no_use_is_a_mistake_in_the_settings(serve, refusal, name):
    server = serve(more=f'ca_file = "{name}"')
    assert "files.ca_file" in refusal(status=2)
    assert server.heard == []


def test_a_server_without_tls_is_never_sent_the_password(serve, refusal):
    server = serve(None)
    assert 'protocol = "ftp"' in refusal()
    assert server.heard == ["AUTH TLS"]


def test_a_server_that_will_not_protect_the_data_is_refused(serve, refusal):
    serve().upon("PROT", answer("536 No."))
    assert "will not encrypt" in refusal()


def test_plain_ftp_is_used_on_request(serve, fetch, daily):
    server = serve(None, 'protocol = "FTP"')
    assert "unencrypted" in fetch().err
    assert (held(daily), server.count("AUTH")) == (NEW, 0)


def test_a_wrong_password_is_tried_once(serve, refusal, monkeypatch):
    server = serve()
    monkeypatch.setenv("HIGHVELD_FILES", "Mistaken9")
    assert "Check files.user and the password" in refusal()
    assert server.count("PASS") == 1


@pytest.mark.parametrize(
    "fault", [answer(f"530 {PASSWORD}? \x1b[2J"), answer("421 Later."), lambda connection: connection.close()]
)
def test_a_password_that_has_not_worked_is_not_sent_again_or_shown_whatever_the_answer(serve, refusal, fault):
    server = serve()
    server.upon("PASS", fault)
    assert "\x1b" not in refusal()
    assert server.count("PASS") == 1


@pytest.mark.parametrize(
    "fault", [cut, answer("450 Busy."), answer("nonsense"), send(b'"T1",2,"Af"')], ids=["cut", "4xx", "noise", "short"]
)
def test_a_transfer_that_fails_once_is_tried_again(serve, fetch, daily, fault):
    server = serve()
    server.upon(RETR, fault, times=1)
    assert "Trying again" in fetch().err
    assert (held(daily), server.count(RETR), server.count("RETR Currencies")) == (NEW, 2, 1)


@pytest.mark.parametrize("fault", [cut, send(b'"T1",2,"Af"')], ids=["cut", "short"])
def test_a_transfer_that_always_fails_leaves_the_old_set(serve, refusal, fault):
    server = serve()
    server.upon(RETR, fault)
    assert f"in {TRIES} tries" in refusal()
    assert server.count(RETR) == TRIES


def test_a_silent_server_is_given_up_on(serve, refusal):
    serve().upon("AUTH", lambda connection: None)
    assert "no answer for 0.02 s" in refusal("--timeout", "0.02")


def test_a_stalled_transfer_is_given_up_on(serve, refusal, monkeypatch):
    monkeypatch.setattr(download, "PAUSES", ())
    serve(None, 'protocol = "ftp"').upon(RETR, stall)
    assert "no answer for 0.2 s" in refusal("--timeout", "0.2")


def test_a_server_that_is_not_there_is_named(serve, refusal, config):
    port = serve().port
    with closed_port() as address:
        edit(config, f"127.0.0.1:{port}", address)
        assert f"from {address} in {TRIES} tries: Connection refused" in refusal()


def test_a_file_that_is_refused_is_not_asked_for_again(plain, refusal):
    server = plain()
    server.upon(RETR, answer("550 Not yours."))
    assert "will not send SessionReason.csv: 550 Not yours" in refusal()
    assert server.count(RETR) == 1


@pytest.mark.parametrize(
    "damaged", [{"SessionReason.csv": b'"T1",many,"After"\r\n'}, {"CD.zip": zipped(record("02"))[:-30]}]
)
def test_a_damaged_file_is_named_and_nothing_overrides_it(serve, refusal, damaged):
    fill(serve().root, damaged)
    assert f"\n  {next(iter(damaged))}" in refusal("--allow-missing")


@pytest.mark.parametrize("lose", [Path.unlink, lambda path: path.write_bytes(b"")], ids=["gone", "empty"])
def test_a_missing_file_stops_it_unless_that_is_allowed(plain, refusal, fetch, daily, lose):
    server = plain()
    lose(server.root / "SessionReason.csv")
    assert "SessionReason, which the present one has" in refusal()
    assert (fetch("--allow-missing").status, held(daily)) == (0, held(server.root))


def test_what_does_not_come_daily_may_be_missing(plain, fetch, daily):
    plain()
    fill(daily, {"CD17.ZIP": zipped(record("01"))})
    assert (fetch().status, held(daily)) == (0, NEW)


def test_a_server_with_no_daily_files_says_what_it_has(plain, refusal):
    server = plain(more='remote = "other"')
    fill(fill(server.root / "other", {}) / "equities", NEW)
    assert "It lists equities. Name the right folders in files.remote" in refusal("--allow-missing")


def test_several_folders_make_one_set_but_may_not_overlap(plain, fetch, refusal, daily):
    server = plain(more='remote = ["one", ".", "/two"]')
    one, two = {"CD11.ZIP": zipped(record("02"))}, {"CD17.ZIP": zipped(record("01"))}
    fill(server.root / "one", one)
    assert "will not list /two" in refusal()
    fill(server.root / "two", two)
    assert (fetch().status, held(daily)) == (0, NEW | one | two)
    fill(server.root / "two", one)
    assert "both one/CD11.ZIP and /two/CD11.ZIP" in refusal()


def test_a_server_without_mlsd_is_asked_for_names_sizes_and_times(plain, fetch, daily):
    server = plain()
    server.upon("MLSD", answer("500 What?"))
    server.upon(RETR, send(b'"T1",2,"Af"'), times=1)
    assert (fetch().status, held(daily)) == (0, NEW)
    assert (daily / "Currencies.csv").stat().st_mtime == PUBLISHED


def test_files_published_during_a_fetch_are_fetched_again(plain, fetch, daily):
    later = {"Currencies.csv": b'"EUR","Euros"\r\n', "SessionReason.csv": b'"T1",3,"Later still"\r\n'}
    server = plain()
    server.upon(RETR, lambda connection: fill(server.root, later), times=1)
    assert (fetch().status, held(daily)) == (0, later)


def test_hostile_names_are_never_asked_for_or_drawn(serve, fetch, daily, tmp_path):
    hostile = ["../x.CD.zip", f"{tmp_path}/x.CD.zip", "..\\x.CD.zip", "C:x.CD.zip", "\x1b[2J\x9b.CD.zip", "NUL.CD.zip"]
    server = serve()
    server.upon("MLSD", send("".join(f"type=file; {name}\r\n" for name in [*hostile, *NEW]).encode("latin-1")))
    ran = fetch()
    assert (ran.status, held(daily), server.count("RETR")) == (0, NEW, len(NEW))
    assert ran.err.count("Passed over") == len(hostile)
    assert ran.err.replace("\n", "").isprintable()


def test_the_host_in_a_passive_reply_is_not_followed(serve, fetch):
    def offer_another_host(connection):
        connection.masquerade_address = "127.0.0.2"
        return True

    serve().upon("PASV", offer_another_host)
    assert fetch().status == 0


@pytest.mark.parametrize(("limit", "size"), [("LARGEST_FILE", 31), ("LARGEST_SET", 47)])
def test_a_set_that_is_too_large_is_not_fetched(plain, refusal, monkeypatch, limit, size):
    monkeypatch.setattr(download, limit, size)
    server = plain()
    assert "passes the limit" in refusal()
    assert server.count(RETR) == 0


def test_a_file_that_outgrows_its_listing_meets_the_limit_too(plain, refusal, monkeypatch):
    monkeypatch.setattr(download, "LARGEST_FILE", 100)
    plain().upon(RETR, send(bytes(101)))
    assert "passes the limit" in refusal()


def test_a_full_disk_is_not_taken_for_a_bad_line(serve, refusal, monkeypatch):
    class Full(io.BytesIO):
        def write(self, block):
            raise OSError(errno.ENOSPC, "No space left on device")

    server, real = serve(), Path.open
    monkeypatch.setattr(
        Path, "open", lambda path, mode="r", *a, **k: Full() if mode == "wb" else real(path, mode, *a, **k)
    )
    assert "No space left on device. Check files.directory" in refusal()
    assert server.count("RETR") == 1


def test_the_settings_own_folder_can_hold_the_set_and_other_files_stay(plain, fetch, config, tmp_path):
    plain()
    edit(config, 'directory = "daily"', 'directory = "."')
    mine = {
        "orders.csv": b"buy,NPN\r\n",
        "notes.txt": b"Call Jan",
        "photos.zip": zipped(b"Not records"),
        "cd.txt": b"Albums",
    }
    fill(tmp_path, OLD | mine)
    before = held(tmp_path)
    assert (fetch().status, held(tmp_path)) == (0, before | NEW)


def test_old_records_go_whatever_their_name_and_so_does_a_damaged_zip_of_the_exchanges(plain, fetch, daily):
    plain()
    fill(daily, {"from the mail.txt": record("01"), "DDAP.SPRD.ABCM.CD.zip": b"PK"})
    assert (fetch().status, held(daily)) == (0, NEW)


def test_an_unreadable_file_that_may_be_the_dealers_own_is_kept_and_named(plain, fetch, daily):
    plain()
    fill(daily, mine := {"Backup CD.zip": b"PK"})
    assert "Backup CD.zip cannot be read" in fetch().err
    assert held(daily) == NEW | mine


def test_a_file_of_the_dealers_own_is_not_overwritten(plain, fetch, refusal, daily):
    server = plain()
    fill(daily, mine := {"cd.txt": b"Albums"})
    fill(server.root, {"cd.txt": b"A notice"})
    assert (fetch().status, held(daily)) == (0, NEW | mine)
    fill(server.root, {"cd.txt": record("01")})
    assert "the new set needs its name" in refusal()


def test_a_zip_of_old_daily_files_and_other_things_must_be_moved_first(plain, refusal, daily):
    plain()
    with zipfile.ZipFile(daily / "backup.zip", "w") as archive:
        archive.writestr("Currencies.csv", OLD["Currencies.csv"])
        archive.writestr("notes.txt", "Call Jan")
    assert "backup.zip holds daily files among other things" in refusal()


def test_a_first_fetch_makes_the_folder(plain, fetch, config, tmp_path):
    plain()
    edit(config, 'directory = "daily"', "")
    assert (fetch().status, held(tmp_path / "records" / "daily")) == (0, NEW)


def test_a_second_fetch_does_not_start(serve, refusal, daily):
    server = serve()
    with staging(daily):
        assert "Another fetch" in refusal()
    assert server.heard == []


def test_settings_with_no_server_say_what_to_add(refusal, highveld, config):
    assert "files.address is missing" in refusal(status=2)
    assert highveld("password", "files", "--config", config).status == 2


def test_the_password_can_be_kept_in_the_keyring_and_trading_never_wants_it(
    plain, fetch, highveld, config, monkeypatch
):
    ring = {}
    monkeypatch.setattr("keyring.set_password", lambda service, name, password: ring.update({name: password}))
    monkeypatch.setattr("keyring.get_password", lambda service, name: ring.get(name))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(f"{PASSWORD}\n".encode())))
    plain()
    edit(config, 'password_env = "HIGHVELD_FILES"', "")
    assert "files" not in passwords.gather(settings.load(config))
    assert (highveld("password", "files", "--config", config).status, ring) == (
        0,
        {"files ABCM at 127.0.0.1": PASSWORD},
    )
    assert fetch().status == 0
