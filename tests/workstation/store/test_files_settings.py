"""The [files] section of the settings."""

import pytest

from protocol.model.link import Address
from workstation.errors import UsageError
from workstation.store import settings

PLAIN = '[dealer]\n[storage]\ndirectory = "records"\n[feeds.equities.a]\naddress = "127.0.0.1:60001"\ngroup = "1"\n'


@pytest.fixture
def files(tmp_path):
    return lambda keys: settings.read(f"{PLAIN}[files]\n{keys}", tmp_path / "config.toml").files


def test_without_the_section_there_are_no_files(tmp_path):
    assert settings.read(PLAIN, tmp_path / "config.toml").files is None


def test_paths_are_relative_to_the_settings_and_the_folder_defaults_to_the_records(files, tmp_path):
    given = files('directory = "mine"\nca_file = "exchange.pem"')
    assert (given.directory, given.ca_file) == (tmp_path / "mine", tmp_path / "exchange.pem")
    assert files("").directory == tmp_path / "records" / "daily"


@pytest.mark.parametrize(
    ("address", "port"), [("files.example", 21), (" files.example ", 21), ("files.example:2121", 2121)]
)
def test_the_port_is_21_unless_it_is_given(files, address, port):
    source = files(f'address = "{address}"').source
    assert (source.address, source.protocol) == (Address("files.example", port), "ftps")


@pytest.mark.parametrize(
    ("keys", "advice"),
    [
        ('adress = "files.example"', "Did you mean address?"),
        ('comp_id = "ABCN01"', "It belongs under [gateways.NAME]"),
        ('address = "ftps://ABCM:Karoo7@files.example"', "files.address is wrong. Write a host"),
        ('address = "192.0.2.040"', "no leading zeros"),
        ('protocol = "sftp"', 'Write "ftps", or "ftp"'),
        ('protocol = "ftp"\nca_file = "exchange.pem"', "Take one of them out"),
        ('address = "192.0.2.40"\npassword = "Karoo7"', "use password_env"),
        ('user = "ABCM\\r\\nQUIT"', "files.user is"),
        ('remote = ["/a\\r\\nQUIT"]', "files.remote is"),
        ("remote = []", "a list of folders"),
        ('directory = "C:\\files"', "single quotes"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(files, keys, advice):
    with pytest.raises(UsageError) as refusal:
        files(keys)
    assert advice in str(refusal.value)
    assert "Karoo7" not in str(refusal.value)
