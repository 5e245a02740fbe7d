"""`highveld` itself, and `init`: help, version, wrong usage and the last resort."""

import subprocess
import sys
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import pytest

from workstation.cli import batch, main, practice
from workstation.cli.parsing import Parser
from workstation.store import settings

COMMANDS = ["practice", "init", "password", "batch", "export", "close", "doctor", "exchange", "book", "decode", "files"]
HEAVY = ("anyio", "Crypto", "filelock", "keyring", "msgspec", "openpyxl", "platformdirs", "rich", "screens", "textual")
HEAVY_IN_PYTHON = ("asyncio", "dataclasses", "importlib.metadata", "inspect", "shutil", "sqlite3", "subprocess")
EXAMPLE = files("workstation").joinpath("config.example.toml").read_bytes()


@pytest.fixture
def default(tmp_path, monkeypatch):
    path = tmp_path / "highveld" / "config.toml"
    monkeypatch.setattr(settings, "default_path", lambda: path)
    return path


def test_the_version_is_the_packages(highveld):
    assert highveld("--version") == (0, f"highveld {version('highveld')}\n", "")


def test_help_names_every_command(highveld):
    ran = highveld("--help")
    assert (ran.status, ran.err) == (0, "")
    assert all(f" {command} " in ran.out for command in COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_of_its_own(highveld, command):
    ran = highveld(command, "--help")
    assert ran.status == 0
    assert ran.out.startswith(f"Usage: highveld {command}")


@pytest.mark.parametrize("line", ["files check --help", "-h files check", "files check a b --colour -h --version"])
def test_help_is_given_wherever_it_is_asked_for(highveld, line):
    ran = highveld(*line.split())
    assert ran.status == 0
    assert ran.out.startswith("Usage: highveld files check")


@pytest.mark.parametrize("line", ["--help", "--version", "files --help"])
def test_help_and_the_version_load_nothing_heavy(line):
    program = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); import workstation.__main__"
    said = subprocess.check_output([sys.executable, "-c", program, *line.split()], text=True, timeout=60)
    loaded = set(said.splitlines()[-1].split())
    assert "workstation.cli.parsing" in loaded
    assert not loaded & {*HEAVY, *HEAVY_IN_PYTHON}


@pytest.mark.parametrize(
    ("command", "line", "read"),
    [
        (batch, "--timeout=1e2 orders --check", {"file": Path("orders"), "timeout": 100, "check": True}),
        (batch, "--check orders --stop_on_error", {"file": Path("orders"), "stop_on_error": True, "timeout": 15}),
        (batch, "--check=Yes --go-on=0", {"check": True, "go_on": False, "file": None}),
        (batch, "--config=-a=b -- --help", {"config": Path("-a=b"), "file": Path("--help")}),
        (batch, "-- --", {"file": Path("--")}),
        (batch, "- --timeout -1e3", {"file": Path("-"), "timeout": -1000}),
        (practice, "--seed -0x10", {"seed": -16}),
        (practice, "--seed 010", {"seed": 10}),
        (practice, "--seed 1.5e2", {"seed": 150}),
        (practice, "--seed None", {"seed": None}),
    ],
)
def test_each_released_spelling_is_read(command, line, read):
    assert Parser("highveld", command.COMMAND).read(line.split()).items() >= read.items()


@pytest.mark.parametrize("command", [(), ("batch",), ("export", "orders"), ("password", "equities")])
def test_with_no_settings_it_points_to_practice_and_init(highveld, default, command):
    ran = highveld(*command)
    assert (ran.status, ran.out) == (2, "")
    assert all(text in ran.err for text in (str(default), "highveld practice", "highveld init"))


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("practise", "practise is not a command. Did you mean practice?"),
        ("frobnicate", "Use one of: practice, init"),
        ("--config x.toml batch", "The command comes before its options"),
        ("--colour", "See highveld --help."),
        ("batch one two", "two is not expected. See highveld batch --help."),
        ("batch --timeout soon", "--timeout"),
        ("batch --timeout 0", "above zero"),
        ("batch --timeout nan", "above zero"),
        ("batch --config absent.toml", "Cannot read absent.toml"),
        ("batch --chec", "--chec is not an option. Did you mean --check?"),
        ("batch --config a --config b", "--config is given twice"),
        ("batch --check=on", "stands alone"),
        ("batch --config --check", "--config needs a value"),
        ("batch --config=--", "--config needs a value"),
        ("batch -- one --check", "--check is not expected"),
        ("exchange --write-config -", "--write-config needs a value"),
        ("decode", "FILE and --protocol must be given."),
        ("files chek", "Did you mean check?"),
        ("files --config x.toml fetch", "highveld files fetch --config FILE"),
        ("book day.bin --depth 1e999", "--depth takes a number"),
        ("export ORDERS", "Did you mean orders?"),
        ("export", "See highveld export --help."),
        ("export trades", '"fills"'),
        ("export orders --format pdf", '"json"'),
        ("export orders --date 01/02/2027", "year-month-day"),
        ("export orders --date 2027-02-30", "no such day"),
        ("book day.bin --depth 0", "from 1 up"),
        ("book absent.bin", "does not exist"),
    ],
)
def test_wrong_usage_is_one_line_and_status_2(highveld, line, said):
    ran = highveld(*line.split())
    assert (ran.status, ran.out, len(ran.err.splitlines())) == (2, "", 1)
    assert said in ran.err


def test_the_screens_without_a_terminal_point_to_batch(highveld, config):
    ran = highveld("--config", config)
    assert ran.status == 2
    assert "highveld batch" in ran.err


def test_a_crash_leaves_a_report_with_its_place_and_no_value(monkeypatch, capsys, tmp_path):
    secret = "Hunter" + "2"

    def fail(path):
        try:
            int(secret)
        except ValueError as error:
            raise ExceptionGroup(secret, [KeyError(secret), OSError(secret)]) from error

    monkeypatch.setattr("platformdirs.user_log_path", lambda *_, **__: tmp_path)
    monkeypatch.setattr(settings, "load", fail)
    monkeypatch.setattr(sys, "argv", ["highveld", "export", "orders"])
    with pytest.raises(SystemExit, match="1"):
        main()
    (report,) = tmp_path.iterdir()
    (said,) = capsys.readouterr().err.splitlines()
    assert str(report) in said
    assert all(text in report.read_text() for text in ("in fail", "ValueError", "KeyError"))
    assert secret not in report.read_text() + said


def test_init_writes_the_example_to_the_settings_folder_and_may_be_repeated(highveld, default):
    for _ in range(2):
        ran = highveld("init")
        assert (ran.status, default.read_bytes()) == (0, EXAMPLE)
        assert str(default) in ran.out


def test_init_elsewhere_says_how_to_use_that_file(highveld, tmp_path):
    path = tmp_path / "desk" / "mine.toml"
    assert f"highveld --config {path}" in highveld("init", "--config", path).out


def test_init_overwrites_nothing_that_the_dealer_wrote(highveld, config):
    before = config.read_bytes()
    ran = highveld("init", "--config", config)
    assert (ran.status, config.read_bytes()) == (1, before)
    assert "exists already" in ran.err


def test_init_under_a_file_says_that_it_is_no_folder(highveld, config):
    ran = highveld("init", "--config", config / "config.toml")
    assert ran.status == 1
    assert f"{config} is not a folder" in ran.err
