"""`flatten` and groups in `batch`."""

import json


def test_a_group_is_shown_and_cancelled_and_its_position_flattened(batch):
    result = batch(
        "buy 100 NPN @ 351201 ref A",
        "buy 5 NPN @ 351000 ref A",
        "buy 6 NPN @ 351000 ref a",
        "cancel ref a",
        "flatten NPN ref A",
        "show groups",
        "flatten NPN",
    )
    *_, cancelled, flattened, shown, again = map(json.loads, result.out.splitlines())
    assert cancelled == {"ok": True, "cancelled": [2, 3], "live": []}
    assert (flattened["ok"], flattened["order"]) == (True, 4)
    assert [(row["side"], row["done"], row["working"]) for row in shown["rows"]] == [("buy", 100, 0), ("sell", 100, 0)]
    assert "flat in NPN" in again["error"]
