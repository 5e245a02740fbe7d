"""Everything that can be done from the keyboard. This one table feeds the keys, the help and the palette."""

from enum import StrEnum
from typing import NamedTuple


class Scope(StrEnum):
    TRADE = "On a ladder"
    BLOTTER = "In the blotter"
    DEALS = "On the Deals screen"
    SILOS = "On the Silos screen"
    MARKETS = "On the Markets screen"
    RFQ = "On the RFQ screen"
    RISK = "On the Risk screen"
    SYSTEM = "On the System screen"
    REPLAY = "In a replay"
    EVERYWHERE = "Everywhere"


class Action(NamedTuple):
    scope: Scope
    verb: str
    """What the order line calls it. With spaces as underscores, it names the `do_` method that does it."""
    keys: tuple[str, ...]
    does: str


def _in(scope: Scope, *rows: tuple[str, tuple[str, ...], str]) -> list[Action]:
    return [Action(scope, *row) for row in rows]


_ROWS = (
    ("up", ("up",), "Up a row"),
    ("down", ("down",), "Down a row"),
    ("page up", ("pageup",), "Up a page"),
    ("page down", ("pagedown",), "Down a page"),
)
_ENDS = (("top", ("home",), "The first row"), ("bottom", ("end",), "The last row"))

ACTIONS = (
    *_in(
        Scope.TRADE,
        ("stage buy", ("b",), "Stage a buy at the cursor"),
        ("stage sell", ("s",), "Stage a sell at the cursor; on spot, of a certificate"),
        ("lift", ("B",), "Stage a buy at the best offer"),
        ("hit", ("S",), "Stage a sell at the best bid"),
        ("flatten", ("F",), "Stage the order that closes this account's position"),
        ("pull", ("c",), "Cancel own orders at the cursor"),
        ("pull all", ("C",), "Cancel own orders in this instrument"),
        ("raise", ("shift+up",), "Move the own order at the cursor up a tick"),
        ("lower", ("shift+down",), "Move the own order at the cursor down a tick"),
        ("make market", ("q",), "Stage a two-sided quote around the cursor"),
        ("join market", ("Q",), "Stage a quote at the best bid and offer"),
        ("raise quote", ("]",), "Move the quote up a tick"),
        ("lower quote", ("[",), "Move the quote down a tick"),
        ("widen quote", (">",), "Widen the quote by a tick on each side"),
        ("narrow quote", ("<",), "Narrow the quote by a tick on each side"),
        ("pull quote", ("x", "delete"), "Pull the quote"),
        ("ticket", ("t",), "The ticket: every order type and qualifier"),
        ("arm", ("a",), "Arm or disarm: b and s then send at once"),
        ("account", ("f",), "The account that this ladder trades for"),
        ("search", ("/",), "Put another instrument here"),
        ("chart", ("g",), "Chart the day's price and volume, with your fills"),
        ("centre", (" ",), "Centre on the market"),
        ("compact", ("=",), "Hide or show empty ticks"),
        ("zoom out", ("+",), "More ticks to a row"),
        ("zoom in", ("-",), "Fewer ticks to a row"),
        ("ticks", (), "So many ticks to a row, as in: ticks 25"),
        ("next ladder", ("right", "tab"), "The next ladder"),
        ("previous ladder", ("left", "shift+tab"), "The previous ladder"),
        *_ROWS,
    ),
    *_in(
        Scope.BLOTTER,
        ("change", ("a",), "Amend the selected order"),
        ("pull", ("c",), "Cancel the selected order or group"),
        ("pull all", ("C",), "Cancel every live order that is listed"),
        ("withhold", ("h",), "Hold the selected order off the book"),
        ("resubmit", ("r",), "Release the selected held order"),
        ("filter", ("/",), "Filter by symbol, side, state, account or ref"),
        ("open group", ("enter",), "List the selected group's orders"),
        ("flatten", ("F",), "Stage the order that closes the selected position"),
        ("live", ("l",), "List only live orders, or all"),
        ("sort", ("o",), "Sort by the next column"),
        ("reverse", ("O",), "Reverse the sort"),
        ("next table", ("right", "tab"), "Orders, fills, positions, groups"),
        ("previous table", ("left", "shift+tab"), "The previous table"),
        ("earlier", ("shift+up",), "Earlier in the order's life"),
        ("later", ("shift+down",), "Later in the order's life"),
        *_ROWS,
        *_ENDS,
    ),
    # No verb here starts with one of the order line's own, such as `allocate` or `accept`, which it would hide.
    *_in(
        Scope.DEALS,
        ("mark", (" ",), "Mark or unmark the selected deal"),
        ("mark alike", ("=",), "Mark every deal like this one"),
        ("mark all", ("*",), "Mark every deal that is listed"),
        ("unmark", ("-",), "Clear the marks"),
        ("share out", ("enter",), "Allocate the marked deals, or the selected one"),
        ("use template", ("ctrl+t",), "Allocate them by a template"),
        ("load", ("ctrl+o",), "Allocate from a CSV or xlsx file"),
        ("merge", ("m",), "Cumulate the marked deals"),
        ("pass on", ("g",), "Assign them to another member"),
        ("give up", ("G",), "Give them up to another member's client: tripartite"),
        ("wrong client", ("w",), "Correct them to another account"),
        ("strike out", ("V",), "Void the selected deal"),
        ("book again", ("B",), "Void the selected deal, and rebook it"),
        ("history", ("t",), "Trace the selected deal"),
        ("agree", ("y",), "Accept the selected leg"),
        ("change", ("e",), "Edit a leg, a margin factor, a limit or a right"),
        ("remove", ("d",), "Decline a leg, drop a plan, or delete a template"),
        ("carry on", ("f",), "Finish the selected plan"),
        ("skip", ("F",), "Finish it without what failed"),
        ("new report", ("r",), "Report a trade made off screen"),
        ("new cfd", ("C",), "Create a CFD"),
        ("new roll", ("R",), "Roll a position to a later month"),
        ("use option", ("x",), "Exercise an option"),
        ("forgo option", ("X",), "Abandon an option"),
        ("new client", ("n",), "Add a client"),
        ("verify", ("v",), "Verify or unverify the selected client"),
        ("widen", ("l",), "List deals to allocate, all that stand, or everything"),
        ("filter", ("/",), "Search this list as you type"),
        ("other list", ("left", "right"), "Deals or legs; plans or steps"),
        ("next view", ("tab",), "Deals, plans, allocations, clients, dealers and more"),
        ("previous view", ("shift+tab",), "The previous view"),
        *_ROWS,
        *_ENDS,
    ),
    *_in(
        Scope.SILOS,
        ("open", ("enter",), "The spot ladder; on Cover, choose certificates; go on"),
        ("new certificate", ("n",), "Add a certificate"),
        ("change", ("e",), "Edit the selected certificate"),
        ("verify", ("v",), "Verify the marked certificates, or the selected one"),
        ("remove", ("d",), "Delete the selected certificate, or withdraw a tender"),
        ("load", ("ctrl+o",), "Import certificates from a CSV or xlsx file"),
        ("history", ("h",), "The selected certificate in full, with its history"),
        ("mark", (" ",), "Mark or unmark the selected certificate or group"),
        ("mark all", ("*",), "Mark every certificate that is listed"),
        ("unmark", ("-",), "Clear the marks"),
        ("pick", ("a",), "Choose a tender's certificates automatically"),
        ("group", ("g",), "Group by commodity, silo, owner, grade and so on"),
        ("fold", ("G",), "Show only the groups' totals, or every certificate"),
        ("filter", ("/",), "Search this list as you type"),
        ("find market", ("m",), "Any spot market, by product, silo, grade and origin"),
        ("new report", ("r",), "Report a spot trade made off screen"),
        ("next view", ("tab", "right"), "Register, cover, tenders, basis, notices and more"),
        ("previous view", ("shift+tab", "left"), "The previous view"),
        *_ROWS,
        *_ENDS,
    ),
    *_in(
        Scope.MARKETS,
        ("next view", ("tab",), "Watchlists, futures, options, news, rates and more"),
        ("previous view", ("shift+tab",), "The previous view"),
        ("next list", ("right",), "The next watchlist, product, chain or table"),
        ("previous list", ("left",), "The previous one"),
        ("ladder", ("enter",), "Put the selected instrument on the ladder"),
        ("search", ("/",), "Add to the watchlist, find a contract, or search"),
        ("chart", ("g",), "Chart the selected instrument's day, with your fills"),
        ("across", (" ",), "The call or the put; in spreads, the next far month"),
        ("watch", ("+",), "Add the selected contract to the watchlist"),
        ("unwatch", ("-", "delete"), "Take the selected row off the watchlist"),
        ("raise", ("shift+up",), "Move it up the watchlist, or scroll a story up"),
        ("lower", ("shift+down",), "Move it down the watchlist, or scroll a story down"),
        ("new watchlist", ("ctrl+n",), "Start another watchlist"),
        ("rename watchlist", ("ctrl+r",), "Rename this watchlist"),
        ("delete watchlist", ("ctrl+d",), "Delete this watchlist"),
        *_ROWS,
        *_ENDS,
    ),
    *_in(
        Scope.RFQ,
        ("ask", ("n",), "Ask market makers for a price"),
        ("ask again", ("a",), "Ask again, on the selected RFQ's terms"),
        ("stage buy", ("b",), "Stage a buy from the offer at the cursor"),
        ("stage sell", ("s",), "Stage a sell to the bid at the cursor"),
        ("lift", ("B",), "Stage a buy from the best offer"),
        ("hit", ("S",), "Stage a sell to the best bid"),
        ("make price", ("q",), "Quote on another member's RFQ, or revise your quote"),
        ("pull", ("c",), "Cancel your RFQ, or withdraw your quote"),
        ("turn down", ("d",), "Decline another member's RFQ"),
        ("other list", ("tab", "left", "right"), "The RFQs, or the selected one's quotes"),
        *_ROWS,
        *_ENDS,
    ),
    *_in(
        Scope.RISK,
        ("next view", ("tab", "right"), "Positions, margin, limits"),
        ("previous view", ("shift+tab", "left"), "The previous view"),
        ("notes", (" ",), "The notes on an account's margin, or its scenarios"),
        ("filter", ("/",), "Search this list as you type"),
        *_ROWS,
        *_ENDS,
    ),
    *_in(
        Scope.SYSTEM,
        ("redial", ("r",), "Reconnect the selected link"),
        ("fail over", ("R",), "Reconnect it to the secondary address"),
        ("filter", ("/",), "Search the audit trail"),
        ("files", ("f",), "The daily files, or the audit trail"),
        ("next link", ("right", "tab"), "The next link"),
        ("previous link", ("left", "shift+tab"), "The previous link"),
        *_ROWS,
        *_ENDS,
    ),
    # These work on every page of a replay, so no page may use their keys.
    *_in(
        Scope.REPLAY,
        ("pause", ("p",), "Pause, or play"),
        ("step", ("i",), "Inch on by one packet"),
        ("next change", ("I",), "Step to the next change on the active ladder"),
        ("slower", ("(",), "Play slower"),
        ("faster", (")",), "Play faster, up to as fast as it goes"),
        ("skip back", ("shift+left",), "Back 10 seconds"),
        ("skip on", ("shift+right",), "On 10 seconds"),
        ("leap back", ("{", "ctrl+left"), "Back a minute"),
        ("leap on", ("}", "ctrl+right"), "On a minute"),
        ("seek", ("@",), "Go to a time: seek 10:42:07. Esc stops any seek"),
        ("rewind", ("^",), "The start of the capture"),
        ("wind on", ("$",), "The end of the capture"),
        ("next order", ("j",), "Jump to your next order or fill"),
        ("previous order", ("J",), "Jump to the one before"),
    ),
    *_in(
        Scope.EVERYWHERE,
        ("line", (":",), "The order line"),
        ("kill", ("f12",), "Kill: cancel everything, and refuse new orders"),
        ("resume", (), "Resume trading after a kill"),
        ("dismiss", ("escape",), "Discard, disarm, or mark a notice as seen"),
        ("basket", (), "The last basket: its rows, and which have gone"),
        ("dismiss all", (), "Mark every notice as seen"),
        ("trade", ("f2",), "The Trade screen"),
        ("blotter", ("f3",), "The Blotter"),
        ("deals", ("f4",), "Deals: allocate, assign, accept, and the firm's clients"),
        ("silos", ("f5",), "Silos: certificates, delivery and the spot market"),
        ("markets", ("f6",), "Markets: watchlists, curves, chains, news and rates"),
        ("rfqs", ("f7",), "RFQs: ask for a price, or give one"),
        ("risk", ("f8",), "Risk: positions, P&L, margin and limits"),
        ("system", ("f9",), "System: links, the daily files and the audit trail"),
        ("help", ("?", "f1"), "Help for this screen"),
        ("palette", ("ctrl+p",), "The palette: every action, by name"),
        ("theme dark", (), "The dark theme"),
        ("theme light", (), "The light theme"),
        ("theme contrast", (), "The high-contrast theme"),
        ("quit", ("ctrl+q",), "Quit"),
    ),
)
