"""`load FILE` in `batch`."""


def test_a_basket_is_checked_whole_and_answered_once_and_not_sent_twice(batch, venue, tmp_path):
    good, bad = tmp_path / "my fund.csv", tmp_path / "bad.txt"
    good.write_text("side,qty,symbol,price\nbuy,10,NPN,351100\nbuy,10,NPN,351100\n")
    bad.write_text("buy 10 NPN @ 351100\nbuy 10 NPN @ 3511\n")
    ran = batch(f"load {bad} !", f"load {good}", f'load "{good}" !', f"load {good} !", f"load {good} as PM !")
    refused, warned, sent, again, renamed = ran.rows
    assert ran.column("ok") == [False, False, True, False, True]
    assert ([each["row"] for each in refused["refused"]], warned["warning"]) == ([2], True)
    assert (sent["orders"], sent["basket"], sent["buys"]) == ([1, 2], "MY_FUND", "70220.00")
    assert (again["sent_before"], renamed["orders"], len(venue.orders)) == ([1, 2], [3, 4], 4)


def test_check_sends_none_and_counts_the_rows_against_later_lines(batch, venue, tmp_path):
    venue.add("[limits]\nmax_position = 150")
    (tmp_path / "fund.txt").write_text("buy 100 NPN @ 351100\n")
    ran = batch(f"load {tmp_path / 'fund.txt'}", "buy 99 NPN @ 351000", flags=["--check"])
    assert (ran.column("ok"), ran.rows[0]["value"], venue.orders) == ([True, False], "351100.00", [])
