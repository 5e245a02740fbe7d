"""The templates' file: its format, its rules, and that nothing in it is ever lost."""

from pathlib import Path

import pytest

from protocol.desk.wishes import InputError
from protocol.model.price import SCALE
from protocol.model.shares import Share
from workstation.store.templates import Templates

FORMAT_1 = Path(__file__).with_name("templates_format_1.toml").read_text("utf-8")
FARMS = (
    Share("ABC101", percent=50 * SCALE, place="template Farm co-ops"),
    Share("ABC102", "FARM1", percent=3_333_333_333, place="template Farm co-ops"),
    Share("ABC107", place="template Farm co-ops"),
)
CLIENTS = (
    Share("1001", contracts=1500, place='template Kliënte "A"'),
    Share("ABC101", contracts=20, place='template Kliënte "A"'),
)
ALL = {"Farm co-ops": FARMS, 'Kliënte "A"': CLIENTS}


@pytest.fixture
def path(tmp_path):
    (path := tmp_path / "templates.toml").write_text(FORMAT_1, "utf-8")
    return path


@pytest.fixture
def templates(path):
    return Templates(path.parent)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_format_1_is_read_whole_however_an_editor_saved_it(path, templates, encoding):
    path.write_text(FORMAT_1, encoding, newline="\r\n")
    assert templates.all() == ALL


def test_format_1_is_what_is_written_and_holds_no_price(tmp_path):
    templates = Templates(folder := tmp_path / "new")
    assert (templates.all(), folder.exists()) == ({}, False)
    for name, shares in ALL.items():
        templates.save(name, [share._replace(price=SCALE, place="row 2") for share in shares])
    assert [each.read_text("utf-8") for each in folder.iterdir()] == [FORMAT_1]


def test_a_name_is_found_replaced_and_deleted_in_any_letter_case(templates):
    assert templates.find(" farm  CO-OPS") == FARMS
    templates.save("FARM CO-OPS", [Share("abc101", contracts=5)])
    assert list(templates.all()) == ["FARM CO-OPS", 'Kliënte "A"']
    assert templates.find("farm co-ops") == (Share("ABC101", contracts=5, place="template FARM CO-OPS"),)
    templates.delete("farm co-ops")
    assert templates.all() == {'Kliënte "A"': CLIENTS}


def test_an_unknown_name_suggests_the_nearest(path, templates):
    for attempt in (templates.find, templates.delete):
        with pytest.raises(InputError, match=r"no template called farms\. Did you mean Farm co-ops\?"):
            attempt("farms")
    path.unlink()
    with pytest.raises(InputError, match="None is saved yet"):
        templates.find("farms")


def test_an_edit_is_seen_at_once_and_outlasts_the_next_save(path, templates):
    templates.all().clear()
    path.write_text(FORMAT_1.replace("1500", "1600"), "utf-8")
    templates.save("Other", FARMS)
    assert templates.find('kliënte "a"')[0].contracts == 1600


@pytest.mark.parametrize(
    ("name", "shares", "said"),
    [
        (" ", FARMS, "needs a name"),
        ("x", [], "has 0 shares"),
        ("x", [Share(f"A{n}", contracts=1) for n in range(1001)], "from 1 to 1 000"),
        ("x", [FARMS[0], CLIENTS[0]], "mixes contracts and percentages"),
        ("x", [Share("A"), Share("B")], "Both A and B take the rest"),
        ("x", [Share("A", contracts=1), Share("a", contracts=2)], "A is there twice"),
        ("x", [Share("A", contracts=0)], "at least 1"),
    ],
)
def test_what_could_not_be_used_is_not_saved(path, templates, name, shares, said):
    with pytest.raises(InputError, match=said):
        templates.save(name, shares)
    assert path.read_text("utf-8") == FORMAT_1


def test_a_file_too_large_to_read_again_is_not_written(templates):
    with pytest.raises(InputError, match="larger than 1 MiB"):
        templates.save("x" * (1 << 20), FARMS)
    assert templates.all() == ALL


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 1", "format = 2", "is in format 2, and this Highveld reads format 1"),
        ("format = 1", "", "must start with the line `format = 1`"),
        ("= 20 },\n]", "= 2", "cannot be read"),
        ("percent = 50", "procent = 50", "unknown field `procent`"),
        (", percent = 50", "", "template Farm co-ops: ABC101 needs exactly one of"),
        ("percent = 50", "percent = nan", "above 0 and at most 100"),
        ("percent = 50", "percent = inf", "above 0 and at most 100"),
        ("percent = 50", "contracts = 50", "mixes contracts and percentages"),
        ("1500", "1.5", "Expected `int"),
        ("ABC107", "ABC\\\\107", "is not an account"),
        ('Kliënte \\"A\\"', "FARM CO-OPS", "two templates are called FARM CO-OPS"),
    ],
)
def test_a_damaged_or_newer_file_is_named_and_never_overwritten(path, templates, old, new, cause):
    templates.all()
    path.write_text(text := FORMAT_1.replace(old, new), "utf-8")
    for attempt in (templates.all, lambda: templates.save("x", FARMS), lambda: templates.delete("Farm co-ops")):
        with pytest.raises(InputError, match=cause) as refusal:
            attempt()
        assert str(path) in str(refusal.value)
    assert path.read_text("utf-8") == text
