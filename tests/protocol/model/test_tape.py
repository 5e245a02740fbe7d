"""The day's bars hold every trade, even those that have left the tape."""

from protocol.model.bars import summed
from protocol.model.tape import LENGTH, Tape
from protocol.model.trades import Print, TradeKind


def minutes(tape):
    bars = summed(tape.bars(), 60)
    return {minute: (bar.open, bar.high, bar.low, bar.close, bar.volume) for minute, bar in bars.items()}


def trade(second, price, quantity=1, kind=TradeKind.VISIBLE):
    return Print(second, price, quantity, second, kind)


def overflowing():
    tape = Tape()
    for each in (trade(0, 50), trade(1, 55), trade(2, 45), trade(3, 99, kind=TradeKind.OFF_BOOK), trade(59, 52)):
        tape.record(each)
    assert (tape.resolution, minutes(tape)) == (1, {0: (50, 55, 45, 52, 4)})
    for _ in range(LENGTH):
        tape.record(trade(60, 70))
    return tape


def test_trades_that_have_left_the_tape_are_known_by_the_minute():
    tape = overflowing()
    assert (tape.resolution, minutes(tape)) == (60, {0: (50, 55, 45, 52, 4), 1: (70, 70, 70, 70, LENGTH)})


def test_a_missed_trade_takes_its_place_by_time_and_a_broken_one_leaves_its_minute():
    tape = overflowing()
    for each in (trade(130, 71), trade(140, 999), trade(200, 5)):
        tape.record(each)
    tape.merge([trade(121, 69)])
    for each in (trade(140, 999), trade(200, 5)):
        tape.take_back(each)
    assert minutes(tape) == {0: (50, 55, 45, 52, 4), 1: (70, 70, 70, 70, LENGTH), 2: (69, 71, 69, 71, 2)}
