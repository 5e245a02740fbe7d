"""How a deal came about, which decides what may still be done with it (NUTRON 6.10)."""

ON_SCREEN = "O"
CUMULATED = "A"
SPLIT = "L"
ALLOCATED = "M"
CANCELLATION = "V"
GIVEN_UP = frozenset("QW")

PASSED_ON = GIVEN_UP | {SPLIT, "G"}
"""These come in opposite pairs, which together move contracts out of an account."""

SPENT = PASSED_ON | {CANCELLATION}
"""These record where contracts went, and nothing more can be done with them."""

REPORTED = frozenset("PRU")
CORRECTED = frozenset("IN")

CLOSES_AN_OPTION = frozenset("EB")

NEEDS_NO_CLIENT = SPENT | CLOSES_AN_OPTION | {ALLOCATED}
"""Even in the house account, these are not waiting to be allocated."""

FROM_NO_LEG = frozenset({ON_SCREEN, CUMULATED, SPLIT, ALLOCATED})
"""These are never what an unmatched leg becomes."""

_NAMES = {
    ON_SCREEN: "on screen",
    CUMULATED: "cumulated",
    SPLIT: "split",
    ALLOCATED: "allocated",
    CANCELLATION: "cancellation",
    "B": "abandoned",
    "C": "corporate action",
    "D": "new principal",
    "E": "exercised",
    "F": "assigned to us",
    "G": "wrong client",
    "H": "new sub-account",
    "I": "corrected",
    "K": "transfer",
    "N": "back to house",
    "P": "reported",
    "Q": "assigned away",
    "R": "rolled",
    "S": "sub-account",
    "T": "tripartite to us",
    "U": "rebooked",
    "W": "tripartite away",
}


def name_of(origin: str) -> str:
    return _NAMES.get(origin, f"origin {origin}") if origin.strip("0 ") else _NAMES[ON_SCREEN]
