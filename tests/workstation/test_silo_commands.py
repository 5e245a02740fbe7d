"""`batch` and `export` for certificates, and the settings for deliveries, over real sockets."""

import csv
from pathlib import Path

import pytest

from protocol.venue.nutron.parameters import FULLY_STOCKED
from tests.protocol.nutron.grain import gateway_text, read_settings
from tests.workstation.grain_market import open_market
from workstation.errors import UsageError


@pytest.fixture
def market(tmp_path):
    with open_market(tmp_path / "grain.toml", FULLY_STOCKED) as market:
        yield market


def add(market, more=""):
    where = "owner=VLAKTE silo=REITZ grade=WM1 origin=ZA issued=2020-12-01 paid=2099-03-01"
    return f"certificate add 700123 {market.maize} for ABC101 quantity=5 {where} {more}"


def test_a_batch_keeps_offers_and_tenders_certificates_from_its_first_line(run, highveld, market, tmp_path):
    with market.settings.open("a") as file:
        file.write(f'[delivery.contracts."{market.maize.lower()}"]\nlast_notice = "2099-03-30"\n')
    lines = ["show cover ABC104", add(market, "depositor==SUM(1)"), "certificate verify 700123"]
    lines += ["offer certificate 700123 @ 45"] * 2 + [f"tender {market.maize} for ABC104", "show certificates"]
    cover, added, verified, offered, again, tender, shown = run(*lines).rows
    assert [(row["shortfall"], row["first_notice"], row["last_notice"]) for row in cover["rows"]] == [
        (12, None, "2099-03-30")
    ]
    assert (added["ok"], verified["ok"], offered["state"], again["ok"]) == (True, True, "working", False)
    assert Path(tender["file"]).read_text("utf-8").splitlines()[1].startswith("NOT LODGED,1,")
    assert ",".join(shown["rows"][0]).startswith(
        "certificate,symbol,account,owner,silo,grade,origin,quantity,tons,remaining,paid,status,"
    )
    assert highveld("export", "certificates", "--format", "json", "--config", market.settings).rows == shown["rows"]

    highveld("export", "certificates", "--config", market.settings, "--output", sheet := tmp_path / "register.csv")
    with sheet.open(newline="") as file:
        assert next(csv.DictReader(file))["depositor"] == "'=SUM(1)"
    assert run(f"certificate import {sheet}").rows == [{"ok": True, "added": 0, "known": len(shown["rows"])}]


def test_a_check_sends_and_writes_nothing_and_sees_a_certificate_used_twice(run, market, tmp_path):
    lines = [add(market), add(market), "offer certificate 700204 @ 45", "offer certificate 700204 @ 46"]
    answers = run(*lines, f"tender {market.maize} for ABC104", flags=["--check"]).rows
    assert [each["ok"] for each in answers] == [True, False, True, False, True]
    assert (market.truth.certificate_messages(), list(tmp_path.rglob("tender-*"))) == ({}, [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[delivery]\nwarn_day = 5", "Did you mean warn_days?"),
        ("[delivery]\nwarn_days = -1", "from 0 to 366"),
        ("[delivery.contracts.WMAZ]", "should name a future"),
        ('[delivery.contracts."WMAZ MAR27"]\nfirst_notice = "26/02/2027"', "year-month-day"),
        ('[delivery.contracts."WMAZ MAR27"]\nfirst_notice = 2027-03-02\nlast_notice = 2027-03-01', "Swap them"),
    ],
)
def test_a_mistake_in_the_delivery_settings_is_named(text, words):
    with pytest.raises(UsageError, match=words):
        read_settings(f"{gateway_text()}\n{text}")
