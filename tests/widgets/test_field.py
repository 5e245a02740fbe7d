"""Editing one line."""

import pytest

from tests.screens.seat import keys_of
from widgets.field import Field
from widgets.keys import Key


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ("7", "7"),
        ("<backspace>", "buy 50"),
        ("<ctrl+w>2k", "buy 2k"),
        ("<left><left><ctrl+u>", "00"),
        ("<home><delete><right>x<end>!", "uxy 500!"),
    ],
)
def test_keys_edit_a_selected_text(keys, text):
    field = Field("buy 500", selected=True)
    for name in keys_of(keys):
        field.press(Key(name, 0))
    assert field.text == text


def test_text_that_is_too_long_stays_too_long_so_that_it_is_refused():
    field = Field(longest=3)
    field.insert("123456")
    assert field.text == "1234"
