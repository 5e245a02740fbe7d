"""The logon and the password change are built as the specification says, and no refusal gives a password away."""

import csv
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from protocol.layout import DoesNotFitError, MalformedError
from protocol.model.secret import Secret
from protocol.nutron.cipher import blowfish, logon_proof, new_password, password_change, proves_logon

ROOT = Path(__file__).parents[3]
VECTORS = ROOT.parent / "shared" / "data" / "blowfish" / "vectors.csv"

LOGIN = (b"54341278", "ABCD", "JOE")
OLD, NEW = Secret("Maize-2027!"), Secret("Sunflower-and-Soya-9")
KEY = b"54341278ABCDJOEMaize-2027!"

passwords = st.text(st.characters(min_codepoint=1, max_codepoint=127), max_size=24).map(Secret)


# NUTRON 7.1.1, with sixteen digits in every cell.
@pytest.mark.parametrize(
    "row",
    [
        "0000000000000000 0000000000000000 4EF997456198DD78",
        "FFFFFFFFFFFFFFFF FFFFFFFFFFFFFFFF 51866FD5B85ECB8A",
        "3000000000000000 1000000000000001 7D856F9A613063F2",
        "1111111111111111 1111111111111111 2466DD878B963C9D",
        "0123456789ABCDEF 1111111111111111 61F9C3802281B096",
        "1111111111111111 0123456789ABCDEF 7D0CC630AFDA1EC7",
        "FEDCBA9876543210 0123456789ABCDEF 0ACEAB0FC6A0A28D",
        "7CA110454A1A6E57 01A1D6D039776742 59C68245EB05282B",
    ],
)
def test_the_specifications_vectors(row):
    key, plain, encrypted = map(bytes.fromhex, row.split())
    assert blowfish(key).encrypt(plain) == encrypted
    assert blowfish(key).decrypt(encrypted) == plain


@pytest.mark.skipif(not VECTORS.is_file(), reason="the vectors are not in ../shared/data/blowfish")
def test_we_encrypt_as_delphi_does_with_a_raw_key_in_ecb():
    rows = csv.DictReader(VECTORS.read_text().splitlines())
    ours = [row for row in rows if (row["key_derivation"], row["mode"]) == ("raw", "ECB")]
    assert ours
    for row in ours:
        encrypted = blowfish(bytes.fromhex(row["key_hex"])).encrypt(bytes.fromhex(row["plaintext_hex"]))
        assert encrypted.hex() == row["ciphertext_hex"]


def test_a_logon_encrypts_member_dealer_and_session_key_and_leaves_the_last_block_zero():
    assert logon_proof(*LOGIN, OLD) == blowfish(KEY).encrypt(b"ABCDJOE54341278\0") + bytes(8)


def test_text_that_fills_its_blocks_gets_no_more_padding():
    proof = logon_proof(b"54341278", "ABCD", "JOEY", Secret("pw"))
    assert proof == blowfish(b"54341278ABCDJOEYpw").encrypt(b"ABCDJOEY54341278") + bytes(8)


def test_a_change_encrypts_both_passwords_under_the_old_one():
    assert password_change(*LOGIN, OLD, NEW) == (
        blowfish(KEY).encrypt(b"Maize-2027!\0\0\0\0\0") + bytes(8),
        blowfish(KEY).encrypt(b"Sunflower-and-Soya-9\0\0\0\0"),
    )


def test_a_proof_holds_only_for_its_own_password_and_session():
    proof = logon_proof(*LOGIN, OLD)
    assert proves_logon(*LOGIN, OLD, proof)
    assert not proves_logon(*LOGIN, NEW, proof)
    assert not proves_logon(b"54341279", "ABCD", "JOE", OLD, proof)
    assert not proves_logon(*LOGIN, OLD, b"")


@given(passwords, passwords)
def test_a_server_reads_the_new_password(old, new):
    assert new_password(*LOGIN, old, *password_change(*LOGIN, old, new)) == new


def test_ciphertext_that_ends_in_a_zero_is_not_taken_for_padding():
    candidates = (Secret(f"Wheat-{number}") for number in range(1000, 10_000))
    new = next(new for new in candidates if password_change(*LOGIN, OLD, new)[1][15] == 0)
    assert new_password(*LOGIN, OLD, *password_change(*LOGIN, OLD, new)) == new


def test_a_change_from_the_wrong_password_yields_nothing():
    assert new_password(*LOGIN, OLD, *password_change(*LOGIN, Secret("a guess"), NEW)) is None


@pytest.mark.parametrize(("field", "cause"), [(bytes(range(24)), "does not decrypt"), (bytes(23), "has 23 bytes")])
def test_a_garbled_new_password_is_malformed(field, cause):
    old_field, _ = password_change(*LOGIN, OLD, NEW)
    with pytest.raises(MalformedError, match=cause):
        new_password(*LOGIN, OLD, old_field, field)


def test_a_key_may_have_56_bytes():
    assert len(logon_proof(*LOGIN, Secret("x" * 41))) == 24


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: logon_proof(*LOGIN, Secret("hush".ljust(42, "x"))), "4 to 56 bytes"),
        (lambda: logon_proof(b"", "A", "B", Secret()), "4 to 56 bytes"),
        (lambda: logon_proof(*LOGIN, Secret("hush-é")), "the password holds a character"),
        (lambda: logon_proof(b"54341278", "ABCDEFGHI", "JKLMNOPQ", Secret("hush")), "24 characters of the member"),
        (lambda: password_change(*LOGIN, Secret("hush".ljust(25, "x")), NEW), "24 characters of the old password"),
        (lambda: password_change(*LOGIN, OLD, Secret("hush".ljust(25, "x"))), "24 characters of the new password"),
        (lambda: password_change(*LOGIN, OLD, Secret("hush\0")), "the new password holds a character"),
    ],
)
def test_what_does_not_fit_is_refused_without_showing_the_password(attempt, cause):
    with pytest.raises(DoesNotFitError, match=cause) as refusal:
        attempt()
    assert "hush" not in repr(refusal.value)
    assert refusal.value.__context__ is None


def test_the_cipher_library_is_not_loaded_until_it_is_needed():
    check = "import sys, protocol.nutron.cipher; sys.exit('Crypto' in sys.modules)"
    subprocess.run([sys.executable, "-c", check], cwd=ROOT, check=True)
