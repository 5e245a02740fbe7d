"""Margin and the use of limits, as rows for `show`."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from protocol.desk.almanac_rows import in_rand
from protocol.desk.desk import Desk
from protocol.desk.risk.margin import estimates
from protocol.desk.risk.stated import Stated, stated
from protocol.desk.risk.use import uses
from protocol.model.day import iso
from protocol.model.price import to_cents

MARGIN_COLUMNS = (
    "account gateway estimate outright offset not_covered exchange_initial exchange_previous exchange_mark_to_market "
    "exchange_night exchange_additional exchange_intraday exchange_intraday_time"
)
SCENARIO_COLUMNS = "account gateway group scenario loss"
LIMIT_COLUMNS = "limit section value used percent by"


def margins(desk: Desk) -> Iterator[dict[str, Any]]:
    ours = {(each.gateway, each.account): each for each in estimates(desk)}
    theirs = {(each.gateway, each.account): each for each in stated(desk)}
    for gateway, account in sorted(ours.keys() | theirs.keys()):
        estimate, said = ours.get((gateway, account)), theirs.get((gateway, account), Stated(gateway, account))
        groups = estimate.groups if estimate else []
        yield {
            "account": account,
            "gateway": gateway,
            "estimate": in_rand(estimate.margin if estimate else None),
            "outright": to_cents(sum(group.outright for group in groups)) if groups else None,
            "offset": to_cents(sum(group.offset for group in groups)) if groups else None,
            "not_covered": estimate.uncovered if estimate else [],
            "exchange_initial": in_rand(said.initial),
            "exchange_previous": in_rand(said.previous),
            "exchange_mark_to_market": in_rand(said.mark_to_market),
            "exchange_night": said.night and said.night.isoformat(),
            "exchange_additional": in_rand(said.additional),
            "exchange_intraday": in_rand(said.intraday),
            "exchange_intraday_time": said.intraday_at and iso(said.intraday_at),
        }


def scenarios(desk: Desk) -> Iterator[dict[str, Any]]:
    for estimate in estimates(desk):
        owner = {"account": estimate.account, "gateway": estimate.gateway}
        for group in estimate.groups:
            for number, gain in enumerate(group.gains, 1):
                yield {**owner, "group": group.name, "scenario": number, "loss": to_cents(-gain)}


def limits(desk: Desk, now: datetime) -> list[dict[str, Any]]:
    return [
        {
            "limit": use.limit.name,
            "section": use.limit.scope.section,
            "value": use.written(use.limit.value),
            "used": use.written(use.used),
            "percent": use.percent,
            "by": use.by or None,
        }
        for use in uses(desk, now)
    ]
