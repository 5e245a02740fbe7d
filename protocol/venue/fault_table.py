"""The faults that can be typed, for help and completion. It imports nothing of the exchange."""

from typing import NamedTuple


class Fault(NamedTuple):
    name: str
    arguments: str
    """Square brackets mark what may be left out."""
    description: str

    @property
    def usage(self) -> str:
        return f"{self.name} {self.arguments}".rstrip()


_OF_SHARES = (
    Fault("lose", "[a|b|both] [PACKETS]", "Lose the feed's next packets"),
    Fault("duplicate", "[a|b|both] [PACKETS]", "Send the feed's next packets twice"),
    Fault("reorder", "[a|b|both] [PACKETS]", "Send the feed's next packets late"),
    Fault("silence", "[a|b|both] [SECONDS]", "Send nothing on the feed, not even heartbeats"),
    Fault("gap", "", "Lose a second of the feed beyond the reach of replay"),
    Fault("refuse-replays", "[SECONDS]", "Refuse every replay request"),
    Fault("refuse-snapshots", "[SECONDS]", "Refuse every snapshot request"),
    Fault("restart-feed", "", "Stop the feed for 6 seconds, then start again from message 1"),
    Fault("cut", "", "Cut the gateway connection"),
    Fault("half-open", "", "Let the gateway connection go silent without closing"),
    Fault("down", "[SECONDS]", "Cut the gateway connection and refuse new ones"),
    Fault("swallow", "", "Lose the next request before it arrives"),
    Fault("lose-answer", "", "Carry out the next request, and lose its answer"),
    Fault("repeat-fill", "", "Send the last fill's report again"),
    Fault("fill-first", "", "Report the next immediate fill before its acknowledgement"),
    Fault("refuse-change", "", "Refuse the next amend or cancel"),
    Fault("suspend", "[PARTITION]", "Suspend a partition and halt its shares"),
    Fault("resume", "[PARTITION]", "Resume a suspended partition"),
    Fault("no-recovery", "[SECONDS]", "Make the gateway's recovery unavailable"),
    Fault("expire-password", "[DAYS]", "Expire the password now, or in so many days"),
    Fault("bust", "", "Cancel the last fill"),
    Fault("correct-price", "PRICE", "Correct the last fill's price"),
    Fault("correct-quantity", "QUANTITY", "Lower the last fill's quantity"),
    Fault("place", "buy|sell QUANTITY SYMBOL PRICE", "Have Market Operations place an order for you"),
    Fault("restate", "PRICE", "Have Market Operations reprice your newest live order"),
    Fault("cancel", "", "Have Market Operations cancel your newest live order"),
    Fault("phase", "SYMBOL PHASE", "Put a share in a phase, such as halt, auction, start or trading"),
)
_OF_DERIVATIVES = (
    *(
        Fault(f"fx-{name}", arguments, "Derivatives: " + text[0].lower() + text[1:].replace("share", "contract"))
        for name, arguments, text in _OF_SHARES
    ),
    Fault("fx-other", "buy|sell QUANTITY SYMBOL PRICE", "Have another member enter an order in a derivative"),
    Fault("fx-colleague", "buy|sell QUANTITY SYMBOL PRICE", "Give a colleague in your firm an order in a derivative"),
    Fault("fx-auction", "SYMBOL [SECONDS]", "Hold an FX auction in a currency future"),
    Fault("fx-refuse-definitions", "[SECONDS]", "Refuse every request to create an instrument"),
    Fault("fx-rfq", "[buy|sell] QUANTITY SYMBOL [SECONDS]", "Have XYZM ask you and the banks for a quote"),
    Fault("fx-rfq-accept", "[buy|sell] [FIRM]", "Have XYZM accept the best quote, or one firm's"),
    Fault("fx-rfq-cancel", "", "Have XYZM cancel its RFQ"),
    Fault("fx-rfq-answer", "quote|decline|ignore", "Set what the banks do with an RFQ"),
    Fault("fx-rfq-quote", "FIRM bid|offer PRICE", "Have a bank quote, or revise its quote"),
    Fault("fx-rfq-withdraw", "FIRM", "Have a bank withdraw its quote"),
    Fault("fx-rfq-bust", "", "Cancel your last RFQ trade"),
    Fault("fx-rfq-correct", "PRICE", "Correct your last RFQ trade's price"),
)
_OF_GRAIN = (
    Fault("grain-cut", "", "Cut the grain connection"),
    Fault("grain-half-open", "", "Let the grain connection go silent without closing"),
    Fault("grain-down", "[SECONDS]", "Cut the grain connection and refuse new ones"),
    Fault("grain-swallow", "", "Lose the next grain order message before it arrives"),
    Fault("grain-repeat", "", "Send the last update to a grain record again"),
    Fault("grain-expire-password", "[DAYS]", "Expire the grain password now, or in so many days"),
    Fault("grain-lose", "[UPDATES]", "Lose the next depth updates"),
    Fault("grain-reorder", "[UPDATES]", "Send the next depth updates late"),
    Fault("grain-refuse-replays", "[SECONDS]", "Refuse every re-request for depth"),
    Fault("grain-fail", "[SHARD]", "Fail a shard"),
    Fault("grain-recover", "[SHARD] [lose-orders] [restart]", "Recover a failed shard"),
    Fault("grain-bust", "", "Cancel the last grain fill"),
    Fault("grain-place", "buy|sell QUANTITY CONTRACT PRICE", "Place an order from another terminal of yours"),
    Fault("grain-cancel", "", "Delete your newest grain order from another terminal of yours"),
    Fault("grain-deal", "buy|sell QUANTITY CONTRACT PRICE", "Put a deal in the house account, to be allocated"),
    Fault("grain-assign", "buy|sell QUANTITY CONTRACT PRICE", "Have XYZM assign a deal to you"),
    Fault("grain-report", "buy|sell QUANTITY CONTRACT PRICE", "Have XYZM report a trade with you"),
    Fault("grain-answer", "accept|decline|ignore", "Set what XYZM does with your legs"),
    Fault("grain-refuse-deal", "[NTH]", "Refuse the next post-trade message"),
    Fault("grain-swallow-deal", "[NTH]", "Lose the next post-trade message before it arrives"),
    Fault("grain-lose-deal", "[NTH]", "Book the next post-trade message, and lose its updates"),
    Fault("grain-certificates", "COUNT", "Put verified certificates in the register"),
    Fault("grain-status", "NUMBER n|v|r|d|e|blank", "Change a certificate's status"),
    Fault("grain-lodge", "NUMBER...", "Lodge a delivery notice for these certificates"),
    Fault("grain-delivery-run", "", "Deliver, allocate and split certificates now"),
    Fault("grain-spot", "buy|sell QUANTITY BASIS PREMIUM", "Have another member enter a spot order"),
    Fault("grain-spot-place", "buy|sell QUANTITY BASIS PREMIUM", "Place a spot order from another terminal of yours"),
    Fault("grain-spot-report", "buy|sell QUANTITY BASIS PREMIUM", "Have XYZM report a spot trade with you"),
    Fault("grain-auction", "CONTRACT [SECONDS]", "Hold an auction in a contract"),
    Fault("grain-close", "HH:MM[:SS]", "Change today's closing time"),
    Fault("grain-close-out", "[MINUTES]", "Publish close-out prices for an index"),
    Fault("grain-margin-call", "", "Run an intraday margin call at the last prices"),
    Fault("grain-announce", "TEXT", "Make an announcement"),
    Fault(
        "grain-garbage",
        "check-byte|ragged-download|broken-stream|oversized-stream|unknown-type|unknown-error",
        "Send a message that is wrong",
    ),
)

FAULTS = (*_OF_SHARES, *_OF_GRAIN, *_OF_DERIVATIVES)
