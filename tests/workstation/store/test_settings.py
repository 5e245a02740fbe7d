"""The settings file: read as people save it, and each mistake named with its remedy."""

import re
from importlib.resources import files
from pathlib import Path

import msgspec
import pytest

from protocol.desk.limits import LimitBook
from protocol.model.link import Address
from workstation import config
from workstation.errors import UsageError
from workstation.store import settings

EXAMPLE = files("workstation").joinpath("config.example.toml").read_text("utf-8")
PLAIN = """\
[dealer]
trader = "GR1_001215"
account = "1001"

[gateways.equities]
protocol = "native-basic"
address = "127.0.0.1:9001"
recovery = "127.0.0.1:9002"
comp_id = "ABCN01"

[feeds.equities]
gateway = "equities"

[feeds.equities.a]
address = "127.0.0.1:60001"
group = "1"

[limits]
max_order_value = 2500.50
"""


@pytest.fixture
def load(tmp_path):
    def load(content):
        path = tmp_path / "config.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return settings.load(path)

    return load


def meaning(loaded):
    return loaded._replace(limits=loaded.limits.in_force())


def test_the_example_in_the_package_is_the_one_in_the_repository():
    assert (Path(__file__).parents[3] / "config.example.toml").read_text("utf-8") == EXAMPLE


def test_the_example_loads_and_its_limits_are_the_defaults(load):
    example = load(EXAMPLE)
    assert example.gateways["equities"].address == Address("192.0.2.10", 9001)
    assert example.limits.in_force() == LimitBook().in_force()


def test_what_the_example_leaves_commented_out_loads_too(load):
    everything = load(re.sub(r'(?m)^# (?!practice|password)(\[[\w." ]+\]$|\w+ = )', r"\1", EXAMPLE))
    assert everything.feeds["equities"].b.group == "2"
    assert everything.limits.in_force()["limits.instruments.NPN.max_order_quantity"] == "2000"
    assert everything.delivery.notices["WMAZ MAR27"].first.isoformat() == "2027-02-26"


def test_the_example_explains_every_key():
    sections = [each for each in vars(config).values() if isinstance(each, type) and issubclass(each, msgspec.Struct)]
    for key in {"practice"}.union(*(section.__struct_fields__ for section in sections)):
        assert re.search(rf"(?m)^(# )?{key} = .* # \w|^# .*\n(# )?\[[\w.]+\.{key}\]", EXAMPLE), key


@pytest.mark.parametrize(
    "saved",
    [
        pytest.param(PLAIN.replace("\n", "\r\n").encode("utf-8-sig"), id="Notepad"),
        pytest.param(PLAIN.encode("utf-16"), id="PowerShell"),
        pytest.param(f"# René's\n{PLAIN}".encode("cp1252"), id="Windows-1252"),
        pytest.param(PLAIN.replace(" = ", "\xa0=\xa0"), id="pasted from a mail"),
        pytest.param(PLAIN.replace('"1001"', "1001").replace('"1"', "1"), id="unquoted numbers"),
        pytest.param(PLAIN.replace('"native-basic"', '" Native-Basic"').replace('"equities"', '"EQUITIES"'), id="case"),
    ],
)
def test_it_means_the_same_however_it_was_saved(load, saved):
    assert meaning(load(saved)) == meaning(load(PLAIN))


def test_a_gateway_overrides_the_dealer_and_amounts_are_exact(load):
    loaded = load(PLAIN.replace("comp_id", 'account = "2002"\ncomp_id'))
    assert (loaded.gateways["equities"].account, loaded.gateways["equities"].trader) == ("2002", "GR1_001215")
    assert loaded.limits.in_force()["limits.max_order_value"] == "2500.5"


def test_one_feed_is_enough(load):
    assert load('[dealer]\n[feeds.watch.a]\naddress = "127.0.0.1:1"\ngroup = "1"').gateways == {}


def test_records_are_beside_the_file_and_practice_never_shares_the_default_folder(load, tmp_path):
    assert load(f'{PLAIN}[storage]\ndirectory = "kept"').records == tmp_path / "kept"
    assert load(f'{PLAIN}[storage]\ndirectory = "~nobody-at-all"').records == tmp_path / "~nobody-at-all"
    assert load(f"practice = true\n{PLAIN}").records != load(PLAIN).records


@pytest.mark.parametrize(
    ("right", "wrong", "said"),
    [
        (
            "max_order_value",
            "max_order_vlaue",
            "limits.max_order_vlaue is not a setting. Did you mean max_order_value?",
        ),
        ("[limits]", "[limit]", "Did you mean limits?"),
        ("[limits]\n", "", "It belongs under [limits]."),
        ("[limits]", "[limits.instruments]", "needs a name, as in [limits.instruments.NPN]"),
        ("[limits]", "[limits.gateways.bonds]", "there is no [gateways.bonds] section. Use equities."),
        ("[limits]", "[limits.instruments.npn]\n[limits.instruments.NPN]", "given twice"),
        ("2500.50", "2,500", "Write thousands as 1_000_000"),
        ("2500.50", '"R2500"', "without quotes"),
        ("2500.50", "-1", "limits.max_order_value is -1"),
        ("2500.50", "nan", "limits.max_order_value is NaN"),
        ("2500.50", "true", "limits.max_order_value is true"),
        ("2500.50", "1\nmax_order_value = 2", "given twice"),
        ('"1001"', "“1001”", "curly quotes"),
        ('"1001"', '"ABC"', "digits only"),
        ('account = "1001"', "", "dealer.account is missing"),
        ('comp_id = "ABCN01"', "", "gateways.equities.comp_id is missing"),
        ('"ABCN01"', '"ABCN012"', "up to 6 characters"),
        ('"native-basic"', '"fix"', '"native-basic"'),
        (":9001", "", "a host and a port"),
        (":9001", ":90010", "a host and a port"),
        ("127.0.0.1:9001", "127.0.0.010:9001", "no leading zeros"),
        ("127.0.0.1:9001", "127.1:9001", "four numbers"),
        ('gateway = "equities"', 'interface = "127.0.0.256"', "four numbers from 0 to 255"),
        ("comp_id", 'secondary = "127.0.0.1:1"\ncomp_id', "both secondary and secondary_recovery"),
        ('group = "1"', 'group = "1"\nreplay = "127.0.0.1:1"', "feeds.equities.comp_id is missing"),
        ("[gateways.equities]", "[gateways]", "as in [gateways.equities]"),
        ("[gateways.equities]", "[[gateways.equities]]", "single brackets"),
        ("[limits]", '[storage]\ndirectory = "C:\\Users"\n[limits]', "single quotes"),
        ("[limits]", '[storage]\ndirectory = "C:\\records"\n[limits]', "single quotes"),
        (PLAIN, "", "no [dealer] section"),
        (PLAIN, "[dealer]", "Add at least one"),
        (PLAIN, "PK\3\4\0\0", "not a text file"),
        (PLAIN, "#" * (2 << 20), "larger than 1 MiB"),
    ],
    ids=lambda text: text[:24],
)
def test_a_mistake_is_named_with_its_file_and_remedy(load, right, wrong, said):
    with pytest.raises(UsageError, match=r"config\.toml") as mistake:
        load(PLAIN.replace(right, wrong, 1))
    assert said in str(mistake.value)


@pytest.mark.parametrize(("addition", "said"), [("practice = true\n{}", "not on this machine"), ("{}", "password_env")])
def test_practice_and_written_passwords_are_only_for_this_machine(load, addition, said):
    remote = EXAMPLE.replace("# password =", "password =") if said == "password_env" else EXAMPLE
    with pytest.raises(UsageError, match=said):
        load(addition.format(remote))


@pytest.mark.parametrize(
    "slip",
    [
        "password = 31337.5",
        "password = 31337",
        "password = x31337",
        'passwd = "31337"',
        'password_env = "31337!"',
        'secondary = "me:31337@127.0.0.1:1"',
        'partitions = [{password = "31337"}]',
        '[gateways.equities.reject_codes]\npassword = "31337"',
    ],
)
def test_a_misplaced_password_is_not_repeated(load, slip):
    with pytest.raises(UsageError) as mistake:
        load(PLAIN.replace('"ABCN01"', f'"ABCN01"\n{slip}'))
    assert "31337" not in str(mistake.value)
