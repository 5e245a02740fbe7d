"""The Blowfish fields of a logon and of a password change (NUTRON 5.3.1, 7.1.1 and 7.1.5), for both ends."""

from hmac import compare_digest
from typing import Final, Protocol

from protocol.layout import DoesNotFitError, MalformedError
from protocol.model.secret import Secret

FIELD: Final = 24

_BLOCK: Final = 8
_SHORTEST_KEY: Final = 4
_LONGEST_KEY: Final = 56


def logon_proof(session_key: bytes, member: str, dealer: str, password: Secret) -> bytes:
    """The Encrypted Password field of a logon, which shows that we know the password without carrying it."""
    text = _ascii(member, "member code") + _ascii(dealer, "dealer code") + session_key
    return _seal(_key(session_key, member, dealer, password), text, "the member, dealer and session key")


def password_change(session_key: bytes, member: str, dealer: str, old: Secret, new: Secret) -> tuple[bytes, bytes]:
    """The Old Password and New Password fields. Both are under the key made from the old password."""
    key = _key(session_key, member, dealer, old)
    return (
        _seal(key, _ascii(old.reveal(), "old password"), "the old password"),
        _seal(key, _ascii(new.reveal(), "new password"), "the new password"),
    )


def proves_logon(session_key: bytes, member: str, dealer: str, password: Secret, proof: bytes) -> bool:
    """For a server: whether `proof` was made with the password that it has on file."""
    return compare_digest(proof, logon_proof(session_key, member, dealer, password))


def new_password(
    session_key: bytes, member: str, dealer: str, old: Secret, old_field: bytes, new_field: bytes
) -> Secret | None:
    """For a server: the password that a change asks for, or None if its sender did not know the old one."""
    key = _key(session_key, member, dealer, old)
    if not compare_digest(old_field, _seal(key, _ascii(old.reveal(), "old password"), "the old password")):
        return None
    if len(new_field) != FIELD:
        raise MalformedError(f"the new password's field has {len(new_field)} bytes, not {FIELD}")
    text = _unseal(key, new_field)
    if not text.isascii() or b"\0" in text:
        raise MalformedError("the new password does not decrypt to ASCII text")
    return Secret(text.decode())


def _key(session_key: bytes, member: str, dealer: str, password: Secret) -> bytes:
    key = session_key + _ascii(member, "member code") + _ascii(dealer, "dealer code")
    key += _ascii(password.reveal(), "password")
    if not _SHORTEST_KEY <= len(key) <= _LONGEST_KEY:
        raise DoesNotFitError(
            f"the session key, member, dealer and password must together make {_SHORTEST_KEY} to {_LONGEST_KEY} bytes"
        )
    return key


def _ascii(text: str, name: str) -> bytes:
    # Checked before encoding, because a UnicodeEncodeError would carry the password with it.
    if not text.isascii() or "\0" in text:
        raise DoesNotFitError(f"the {name} holds a character that is not ASCII text")
    return text.encode()


# The specification leaves three things open. Each guess is made once, below, and nothing above depends on it.
#   1. The key is used as it is, not as its SHA-1 digest. 7.1.1 names "Sha1" but gives it no part to play.
#   2. The mode is ECB. No chaining or IV is mentioned, and the vectors in 7.1.1 are plain blocks.
#   3. Only the blocks that hold text are encrypted, and the rest of the field is zeros. In 5.3.1, "a password of
#      length 11 will encrypt to 16 bytes".


class BlockCipher(Protocol):
    def encrypt(self, blocks: bytes, /) -> bytes: ...
    def decrypt(self, blocks: bytes, /) -> bytes: ...


def blowfish(key: bytes) -> BlockCipher:
    """The cipher under guesses 1 and 2."""
    # Imported here because it loads native libraries, which would slow every start for the sake of one logon.
    from Crypto.Cipher import Blowfish

    return Blowfish.new(key, Blowfish.MODE_ECB)


def _seal(key: bytes, text: bytes, name: str) -> bytes:
    """The field that carries `text`, under guess 3."""
    if len(text) > FIELD:
        raise DoesNotFitError(f"there is room for only {FIELD} characters of {name}")
    blocks = text + bytes(-len(text) % _BLOCK)
    return blowfish(key).encrypt(blocks).ljust(FIELD, b"\0")


def _unseal(key: bytes, field: bytes) -> bytes:
    """The text that `field` carries. Ciphertext may itself end in zeros, so only whole blocks of them are dropped."""
    while field.endswith(bytes(_BLOCK)):
        field = field[:-_BLOCK]
    return blowfish(key).decrypt(field).rstrip(b"\0")
