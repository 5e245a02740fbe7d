"""Whether this terminal can show the screens. These only warn, since `batch` and `close` need no terminal."""

import locale
import os
import subprocess
from collections.abc import Mapping

from workstation.doctor.verdict import Verdict, ok, warning

_COLUMNS, _LINES = 80, 24
_SLOW_ESCAPE = 50


def examine() -> list[Verdict]:
    # The screens read standard input and draw on standard error.
    size = os.get_terminal_size(2) if os.isatty(0) and os.isatty(2) else None
    verdicts = [window(size), colours(os.environ), encoding(locale.getencoding())]
    return verdicts + ([escape_time(_ask_tmux())] if os.environ.get("TMUX") else [])


def window(size: os.terminal_size | None) -> Verdict:
    if size is None:
        return warning("terminal", "There is none here, and the screens need one. Run this where you trade.")
    text = f"{size.columns} columns by {size.lines} lines."
    if size.columns < _COLUMNS or size.lines < _LINES:
        return warning("terminal", f"{text} The screens need {_COLUMNS} by {_LINES}: make it larger.")
    return ok("terminal", text)


def colours(environment: Mapping[str, str]) -> Verdict:
    kind = environment.get("TERM", "")
    if environment.get("NO_COLOR"):
        return warning("colours", "NO_COLOR is set, so there are none. Unset it, unless that is what you want.")
    if environment.get("COLORTERM", "").lower() in ("truecolor", "24bit") or "WT_SESSION" in environment:
        return ok("colours", "True colour.")
    if kind.endswith(("256color", "kitty")):
        return ok("colours", "256. If the terminal has true colour, set COLORTERM=truecolor.")
    return warning("colours", f"TERM is {kind or 'not set'}, which promises 16 at most. Set TERM=xterm-256color.")


def encoding(name: str) -> Verdict:
    if name.lower().replace("-", "") in ("utf8", "cp65001"):
        return ok("encoding", "UTF-8.")
    return warning("encoding", f"The locale's is {name}, and the screens need UTF-8. Set LC_ALL=C.UTF-8.")


def escape_time(milliseconds: str) -> Verdict:
    remedy = "Put `set -s escape-time 10` in ~/.tmux.conf."
    if not milliseconds.isdecimal():
        return warning("tmux", f"Its escape-time could not be read. {remedy}")
    if int(milliseconds) > _SLOW_ESCAPE:
        return warning("tmux", f"escape-time is {milliseconds} ms, so Esc comes late or joins the next key. {remedy}")
    return ok("tmux", f"escape-time is {milliseconds} ms.")


def _ask_tmux() -> str:
    command = ["tmux", "show-options", "-sv", "escape-time"]
    try:
        asked = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=2, check=False)
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return asked.stdout.decode("ascii", "replace").strip()
