"""Which modules are compiled, and whether their binaries may be used. setup.py reads this too.

Python prefers a binary to its source, even one that was built before the source changed. That would run old code on a
dealer's book, so such binaries are passed over. Every command loads this, so it imports nothing until it must.
"""

import os
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec

MODULES = (
    *(
        "protocol.model.words64",
        "protocol.model.tape",
        "protocol.model.queues",
        "protocol.model.half",
        "protocol.model.bars",
    ),
    *("protocol.mitch.booker", "protocol.mitch.line", "protocol.mitch.stream", "protocol.mitch.recording"),
    "protocol.mitch.sieve",
    *("protocol.nutron.huffman", "protocol.nutron.lzhuf"),
)
SOURCES = [f"{module.replace('.', '/')}.py" for module in MODULES]
STAMP = "protocol/hot.digest"
"""Written by a build that succeeded."""

_ROOT = os.path.dirname(os.path.dirname(__file__))


def _read(root: str, name: str) -> bytes:
    with open(os.path.join(root, name), "rb") as file:
        return file.read()


def digest(root: str) -> bytes:
    import zlib

    return f"{zlib.crc32(b''.join(_read(root, source) for source in SOURCES)):08x} {EXTENSION_SUFFIXES[0]}".encode()


class Chooser:
    """For `sys.meta_path`. It decides once, since binaries and sources cannot be mixed."""

    def __init__(self, root: str = _ROOT) -> None:
        self._root = root
        self._why_not: str | None = None

    @property
    def why_not(self) -> str:
        """Why the sources are run as they are. Nothing, where the binaries are run."""
        if self._why_not is None:
            self._why_not = self._look()
        return self._why_not

    @property
    def shortfall(self) -> str:
        return f"not compiled, so books are slow: {self.why_not}" if self.why_not else ""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in MODULES or not self.why_not:
            return None
        from importlib.util import spec_from_file_location

        return spec_from_file_location(name, os.path.join(self._root, SOURCES[MODULES.index(name)]))

    def _look(self) -> str:
        if os.environ.get("HIGHVELD_UNCOMPILED"):
            return "HIGHVELD_UNCOMPILED is set"
        try:
            is_current = _read(self._root, STAMP) == digest(self._root)
        except OSError:
            return "the build failed, as it does with no C compiler; get one, and install Highveld again"
        return "" if is_current else "the sources have changed, so install Highveld again"


BUILD = Chooser()
