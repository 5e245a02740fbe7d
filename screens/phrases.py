"""The order line's words for contracts, deals and silos. They feed the help, the palette and the line's hints."""

from typing import NamedTuple


class Phrase(NamedTuple):
    name: str
    does: str
    example: str
    opens: str = ""
    """What the palette types on the order line for it."""


PHRASES = (
    Phrase("best", "At best: no price, and stays at the best on its side", "buy 5 WMAZ MAR27 best"),
    Phrase("follow", "At best, and withdrawn below its price; no stop-loss", "buy 5 WMAZ MAR27 follow @ 3580"),
    Phrase("aon", "All or nothing: trades only in full", "buy 20 WMAZ MAR27 @ 3590 aon"),
    Phrase("iceberg", "An iceberg: shows only so many at a time", "buy 20 WMAZ MAR27 @ 3590 iceberg 5"),
    Phrase("atc", "At the close: parked until the market closes", "sell 5 WMAZ MAR27 @ 3590 atc"),
    Phrase("mtl", "Market to limit: the rest stays at its last price", "buy 5 USDZAR MAR27 mtl"),
    Phrase("touch", "Market if touched: waits for a better price", "buy 5 USDZAR MAR27 touch 18.40"),
    Phrase("trail", "A stop that follows the market; with @, a stop limit", "sell 5 USDZAR MAR27 trail 0.01"),
    Phrase("named", "The feed shows the firm's name beside it", "buy 5 USDZAR MAR27 @ 18.49 named"),
    Phrase("fx", "For the FX auction, while that is open", "buy 5 USDZAR MAR27 @ 18.49 fx"),
    Phrase("hold", "Hold an order off the book, at the exchange", "hold 14", "hold "),
    Phrase("release", "Release a held order back onto the book", "release 14", "release "),
    Phrase("load", "Review a basket of orders from a file", "load basket.csv", "load "),
    Phrase("flatten", "Stage the order that closes a position", "flatten NPN for 1001", "flatten "),
    Phrase("cancel ref", "Cancel the live orders of a group", "cancel ref PENSION7", "cancel ref "),
)


def _verb(name: str, does: str, rest: str) -> Phrase:
    return Phrase(name, does, f"{name} {rest}".rstrip(), f"{name} ")


DERIVATIVE_PHRASES = (
    _verb("quote pull", "Pull every quote, on every market", ""),
    _verb("quote", "Quote both sides; or up, down, wider, narrower, pull", "USDZAR MAR27 10 @ 18.49 / 10 @ 18.51"),
    _verb("create future", "Create a future that expires on any day", "USDZAR MAR27 expiry 2027-02-10 @ 18.45"),
    _verb("create call", "Create a call", "USDZAR MAR27 strike 18.60 @ 0.30"),
    _verb("create put", "Create a put", "USDZAR MAR27 strike 18.40 @ 0.30"),
    _verb("create delta", "Create an option with its hedge", "USDZAR MAR27 18.5 C"),
    _verb("create forward", "Create a forward-forward", "USDZAR MAR27 expiry 2027-02-10 far 2027-05-10 months 1/4"),
    _verb("cancel underlying", "Cancel your orders in one underlying", "USDZAR"),
    _verb("cancel segment", "Cancel your orders in one segment", "ZAFX"),
    _verb("cancel firm", "Cancel THE WHOLE FIRM'S orders; it asks first", "underlying USDZAR"),
)

DEAL_PHRASES = (
    _verb("allocate", "Allocate deals to clients", "41 ABC101=60% ABC102=rest"),
    _verb("template save", "Save shares under a name", "Co-ops ABC101=60% ABC102=40%"),
    _verb("template delete", "Delete a template", "Co-ops"),
    _verb("cumulate", "Cumulate deals into one, at their average", "41 45"),
    _verb("assign", "Assign deals to another member", "41 to XYZM"),
    _verb("tripartite", "Give deals up to another member's client", "41 to XYZ201"),
    _verb("accept", "Accept an unmatched leg", "8"),
    _verb("edit", "Change a leg's quantity, price or account", "8 20 @ 3595 for ABC101"),
    _verb("decline", "Decline or withdraw an unmatched leg", "8"),
    _verb("report", "Report a trade made off screen", "buy 20 WMAZ MAR27 @ 3593 with XYZM"),
    _verb("correct", "Move a deal from the wrong client", "52 to ABC102"),
    _verb("void", "Cancel a trade at the exchange", "52"),
    _verb("rebook", "Cancel a trade, and book it anew", "52 @ 3595 with XYZM"),
    _verb("roll", "Roll a position to a later month", "10 WMAZ MAR27 @ 3593 to MAY27 @ 3640 with XYZM"),
    _verb("exercise", "Exercise an option", "5 WMAZ MAR27 3600 C for ABC101"),
    _verb("abandon", "Abandon an option", "5 WMAZ MAR27 3600 C for ABC101"),
    _verb("cfd", "Create a CFD", "buy 100 NPN @ 3512.30 expiry 2027-03-18 rate SABOR with XYZM"),
    _verb("trace", "A deal's splits and assignments", "52"),
    _verb("finish", "Finish a halted plan; with skip, less what failed", "3"),
    _verb("drop", "Drop the rest of a plan, or withdraw an instruction", "3"),
    _verb("client add", "Add a client", "name=Reitz Grain phone=0115550100 city=Reitz, and so on"),
    _verb("client verify", "Verify a client", "ABC101"),
    _verb("client unverify", "Unverify a client", "ABC101"),
    _verb("client factor", "Set a client's margin factor in a product", "ABC101 WMAZ 125"),
    _verb("dealer limit", "Set a dealer's limits", "ANN AGRIF WMAZ screen=500000"),
    _verb("dealer allow", "Allow a dealer a message", "ANN 22"),
    _verb("dealer deny", "Deny a dealer a message", "ANN 22"),
)

SILO_PHRASES = (
    _verb("certificate add", "Add a certificate", "700123 WMAZ for ABC101 quantity=5 silo=REITZ grade=WM1 …"),
    _verb("certificate edit", "Change a certificate", "700123 paid=2027-03-31"),
    _verb("certificate verify", "Verify certificates, singly or by a range", "700123 700130-700140"),
    _verb("certificate delete", "Delete a certificate", "700123"),
    _verb("certificate import", "Check a sheet of certificates, and add them", "receipts.xlsx"),
    _verb("certificate history", "A certificate's changes, splits and notices", "700123"),
    _verb("tender withdraw", "Withdraw a tender, and free its certificates", "1"),
    _verb("tender", "List certificates for a delivery: NOT LODGED", "WMAZ MAR27 for ABC101"),
    _verb("offer certificate", "Offer a certificate at a premium", "700123 @ 45"),
    _verb("bid", "Bid a premium for grain at a silo", "5 WMAZ silo=REITZ grade=WM1 origin=ZA @ 30"),
    _verb("report sell", "Report a sale; on spot, of a certificate", "5 certificate 700123 @ 45 with XYZM"),
    _verb("show certificates", "The register, or part of it", "reitz verified"),
)

RFQ_PHRASES = (
    _verb("rfq buy", "Ask market makers for an offer", "100 USDZAR MAR27 for 2m"),
    _verb("rfq sell", "Ask market makers for a bid", "100 USDZAR MAR27"),
    _verb("rfq accept", "Accept a quote on your RFQ", "3 buy quote 2"),
    _verb("rfq cancel", "Cancel your RFQ", "3"),
    _verb("rfq quote", "Quote on an RFQ, or revise your quote", "3 100 @ 18.2000 / 100 @ 18.2100 for 30s"),
    _verb("rfq withdraw", "Withdraw your quote on an RFQ", "3"),
    _verb("rfq decline", "Decline to quote on an RFQ", "3"),
)

ALERT_PHRASES = (
    _verb("alert delete", "Delete an alert, or all", "3"),
    _verb("alert pnl", "Ring when the day's P&L reaches a level", "below -50000"),
    _verb("alert", "Ring on a price, or a volume, phase, position or pnl", "NPN above 352000"),
    _verb("show alerts", "List the alerts", ""),
)


def phrase_for(line: str) -> Phrase | None:
    """The verb that a line starts with."""
    typed = f"{line.lower().lstrip()} "
    return next(
        (
            each
            for each in (*DERIVATIVE_PHRASES, *DEAL_PHRASES, *SILO_PHRASES, *RFQ_PHRASES, *ALERT_PHRASES)
            if typed.startswith(each.opens)
        ),
        None,
    )
