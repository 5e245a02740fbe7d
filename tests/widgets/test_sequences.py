"""What a terminal sends is cut the same way however it is split into reads."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from widgets.sequences import LONGEST_PASTE, Pasted, Splitter

ESC, UP, F12 = "\x1b", "\x1b[A", "\x1b[24~"
START, END = "\x1b[200~", "\x1b[201~"


def pieces(*reads):
    splitter = Splitter()
    return [piece for read in reads for piece in splitter.feed(read)] + splitter.give_up()


@pytest.mark.parametrize("key", [*"0123456789bfO:[\r\t\x7f", ESC, UP])
def test_esc_and_the_key_behind_it_are_two_keys(key):
    assert pieces(ESC + key) == [ESC, key]


@given(st.lists(st.sampled_from([*"1b\r漢", ESC, UP, F12, "\x1bOP", "\x1b[[A", "\x1b[98;;98u"])), st.integers(1, 9))
def test_keys_come_out_as_they_went_in_wherever_the_reads_end(keys, size):
    text = "".join(keys)
    assert pieces(*(text[at : at + size] for at in range(0, len(text), size))) == keys


@given(st.text("b\r\x1b[201~A").filter(lambda text: END not in text), st.integers(0, 30))
def test_nothing_in_a_paste_becomes_a_key(text, cut):
    first, second = f"{START}{text}{END}"[:cut], f"{START}{text}{END}"[cut:]
    assert pieces(first, second + "5") == [Pasted(text), "5"]


def test_paste_is_bounded_and_one_that_never_ends_does_not_lock_out_the_kill():
    assert pieces(START, "x" * 2 * LONGEST_PASTE, END) == [Pasted("x" * LONGEST_PASTE)]
    assert pieces(f"{START}buy 5 NPN market\r", "b\r", F12) == [F12]


def test_mouse_report_is_dropped_whole_or_cut_off():
    assert pieces("1\x1b[M b52\x1b[M b") == ["1", "2"]
