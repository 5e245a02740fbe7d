"""How the allocate panel looks around its rows: what is being shared out, and what stands in the way."""

from protocol.desk.deals import planner, words
from protocol.desk.wishes import Method
from protocol.model.price import rand, spaced
from protocol.model.text import plural
from screens.deals.editor import Editor
from screens.deals.grid import left_over
from screens.parts import Dialog
from widgets.lines import Line, boxed, hints, spread, wrapped

KEYS = (
    ("Tab, ↑, ↓", "Another cell. An account completes from its code or name"),
    ("50  60%  rest", "A share. ABC101/FARM1 is a sub-account"),
    ("Ctrl+F", "Where prices differ: a fair share of each, or one average"),
    ("Ctrl+T, Ctrl+S", "Use a template; save the rows as one"),
    ("Ctrl+O", "Load a CSV or xlsx file. A paste fills the rows too"),
    ("Ctrl+D, Ctrl+X", "Delete the row; clear every row"),
    ("Enter", "Release what is shown"),
)
_METHODS = {Method.FAIR: "each gets a share of each price", Method.AVERAGE: "cumulate into one, then split"}
_HOW = "Type a client's code or name, Tab, and a share: 50, 60% or rest. Or paste rows from a sheet."
_LEAST_GRID = 3


def draw(editor: Editor, source: str, changed: str, asking: Dialog | None, width: int, height: int) -> list[Line]:
    preview, inner = editor.preview, width - 4
    above = _heading(editor, inner)
    room = max(height - 4 - len(above) - _LEAST_GRID, 1)
    if asking:
        below = asking.draw(inner, room)
    else:
        below = editor.draw_offered(inner) if editor.offered else _verdict(editor, changed, inner)
    below = below[:room]
    rows = height - 4 - len(above) - len(below)
    grid, hidden = editor.grid.draw(editor.firm, width - 2, rows)
    body = [*_indented(above), *grid, _totals(editor, hidden, width - 2), (("─" * (width - 2), "edge"),)]
    parcels = preview.parcels
    what = planner.summary(parcels[0]) if len(preview.blocks) == len(parcels) == 1 else words.numbers(editor.deals)
    verb = "record" if preview.is_instruction else "release"
    keys = (("Enter", verb), ("Esc", "back"), ("^T", "template"), ("^S", "save"), ("^O", "file"), ("^D", "delete row"))
    return boxed(
        [*body, *_indented(below)],
        width,
        height,
        ink="active",
        title=(("Instruct " if preview.is_instruction else "Allocate ", "key"), (what, "strong")),
        corner=((source[:28], "muted"),) if source else (),
        footer=() if asking else hints(*keys[: None if width >= 76 else -1]),
    )


def _indented(lines: list[Line]) -> list[Line]:
    return [((" ", ""), *line) for line in lines]


def _heading(editor: Editor, width: int) -> list[Line]:
    if editor.preview.is_instruction:
        return wrapped([(" NOT SENT ", "badge"), (" to the exchange: an instruction for the back office", "")], width)
    if not editor.preview.has_a_choice:
        return []
    choices = [(f"(•) {each} ", "key") if each is editor.method else (f"( ) {each} ", "muted") for each in _METHODS]
    said = (("Prices differ ", ""), *choices, (f" {_METHODS[editor.method]}", "muted"))
    return [spread(said, (("^F", "key"),), width)]


def _totals(editor: Editor, hidden: str, width: int) -> Line:
    preview = editor.preview
    lefts = [parcel.left for parcel in preview.parcels]
    left = sum(each for each in lefts if each < 0) or sum(lefts)
    value = sum(portion.value for parcel in preview.parcels for portion in parcel.portions)
    worth = ((f"  {rand(value)}", "strong"),) if value and len(lefts) == 1 else ()
    return spread(((f" {hidden}", "key"),), (left_over(left), *worth, (" ", "")) if lefts else (), width)


def _verdict(editor: Editor, changed: str, width: int) -> list[Line]:
    preview, review = editor.preview, editor.preview.review
    lines = wrapped([(" CHANGED ", "alarm"), (f" {changed}", "caution strong")], width) if changed else []
    if preview.is_empty and preview.parcels:
        how = _HOW.replace("a client's code or name", "an account") if preview.is_instruction else _HOW
        return [*lines, *wrapped([(how, "muted")], width)]
    if review.refusal:
        return [*lines, *wrapped([("Cannot release: ", "loss strong"), (review.refusal, "loss")], width)]
    for caution in review.cautions:
        lines += wrapped([(f"Warning: {caution.text}", "caution strong")], width)
    accounts = {each.share.name for parcel in preview.parcels for each in parcel.portions if each.contracts}
    steps = sum(len(chain.tasks) for parcel in preview.parcels for chain in parcel.chains)
    sent = "Nothing goes to the exchange" if preview.is_instruction else f"{spaced(steps)} message{'s' * (steps > 1)}"
    ready = f"{words.numbers(editor.deals)} to {plural(len(accounts), 'account')}. {sent}."
    return [*lines, *wrapped([("Ready: ", "gain"), (ready, "")], width)]
