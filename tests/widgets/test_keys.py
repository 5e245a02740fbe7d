"""Each key has one name, whichever way a terminal spells it."""

import pytest

from widgets.keys import keys_in
from workstation.terminal import Keyboard


@pytest.mark.parametrize(
    ("sent", "names"),
    [
        ("bB?: ", ["b", "B", "?", ":", " "]),
        ("\r\n\x1bOM\x1b[13u\x1b[57414u", ["enter"] * 5),
        ("\x7f\x08\x1b[127u", ["backspace"] * 3),
        ("\x1b[1;2A\x1b[1;130A", ["shift+up"] * 2),
        ("\x1b[57441;2u\x1b[98;2;66u\x1b[57358u\x1b[98;65;66u", ["B", "B"]),
        ("\x1b[57400u\x1b[57409u\x1b[57410u\x1b[32u", ["1", ".", "/", " "]),
        ("\x1b[98;3u\x1b[13;3u", ["escape", "b", "escape", "enter"]),
        ("\x1b[98;5u\x1b[113;5u\x11", ["ctrl+b", "ctrl+q", "ctrl+q"]),
        (f"\x1b[?62;22c\x1b[{'1;' * 20}c5", ["5"]),
    ],
)
def test_names(sent, names):
    assert [key.name for event in Keyboard().feed(sent) for key in keys_in(event)] == names
