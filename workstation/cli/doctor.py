"""`highveld doctor`: checks what trading needs, and says what to change."""

import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from workstation.cli.command import CONFIG, Command, Parameter
from workstation.errors import UsageError

if TYPE_CHECKING:
    from workstation.doctor.verdict import Verdict


def doctor(*, config: Path | None, no_logon: bool) -> int:
    """Check the settings, records, links, feeds, clock and terminal, and say what to change.

    It sends no order. Where that is safe, it logs on to each gateway once, and out again. It exits 1 if a check fails.
    """
    from workstation.doctor import rounds
    from workstation.store import settings as settings_file

    try:
        settings = settings_file.load(config)
    except UsageError as mistake:
        _print(rounds.without_settings(str(mistake)))
        if sys.stdout.isatty():
            return mistake.exit_status
        raise
    return _print(rounds.examine(settings, may_log_on=not no_logon))


def _print(verdicts: "Iterable[Verdict]") -> int:
    from protocol.model.text import plural
    from workstation.doctor.verdict import Grade

    grades, encoding = Counter[Grade](), sys.stdout.encoding or "utf-8"
    for verdict in verdicts:
        grades[verdict.grade] += 1
        # The terminal that is being examined may be one that cannot show every character.
        print(str(verdict).encode(encoding, "replace").decode(encoding), flush=True)
    failed = grades[Grade.FAIL]
    print(f"\n{grades[Grade.OK]} ok, {plural(grades[Grade.WARNING], 'warning')}, {failed or 'none'} failed.")
    return int(failed > 0)


COMMAND = Command(
    doctor,
    CONFIG,
    Parameter("--no-logon", "Only connect. Use it while the same logons are in use on another machine."),
)
