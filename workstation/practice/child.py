"""A practice exchange in a process of its own, which lasts exactly as long as the workstation that started it."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Thread

from workstation.errors import CommandError

_EXIT_WAIT = 2.0


class Child:
    def __init__(self, process: subprocess.Popen[str], settings: Path) -> None:
        assert process.stdin is not None
        assert process.stdout is not None
        self._commands, self._answers = process.stdin, process.stdout
        self._settings = settings

    def wait_until_ready(self) -> Path:
        """The settings that reach it."""
        said = self._answers.readline().strip()
        if said != "ready":
            raise CommandError(f"The practice exchange did not start: {said or 'it said nothing'}")
        return self._settings

    def rehearse(self, fault: str) -> None:
        """A dead exchange takes no faults, and the links already show that it is gone."""
        with suppress(OSError):
            self._commands.write(f"{fault}\n")
            self._commands.flush()

    def listen(self, hear: Callable[[str], object]) -> None:
        """`hear` is called from another thread, with each answer."""

        def read() -> None:
            # RuntimeError: the event loop has closed, and nobody is left to tell.
            with suppress(OSError, ValueError, RuntimeError):
                for line in self._answers:
                    hear(line.strip())

        Thread(target=read, daemon=True).start()


@contextmanager
def practice_exchange(seed: int | None, *, ready_early: bool = True) -> Iterator[Child]:
    with tempfile.TemporaryDirectory(prefix="highveld-practice-", ignore_cleanup_errors=True) as folder:
        settings = Path(folder) / "practice.toml"
        command = [sys.executable, "-P", "-m", "workstation", "exchange", "--write-config", str(settings)]
        command += ["--ready-early"] * ready_early
        process = subprocess.Popen(
            [*command, "--until-stdin-closes", *([] if seed is None else [f"--seed={seed}"])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            # Out of reach of the terminal's signals, so that it is still there to be logged out from.
            start_new_session=True,
        )
        try:
            yield Child(process, settings)
        finally:
            with suppress(OSError):
                assert process.stdin is not None
                process.stdin.close()
            try:
                process.wait(_EXIT_WAIT)
            except subprocess.TimeoutExpired:
                process.kill()
