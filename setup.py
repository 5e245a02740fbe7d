"""Compiles the hot paths with mypyc. Where that fails, as with no C compiler, the same source is installed as it is."""

import runpy
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

COMPILED = runpy.run_path("workstation/compiled.py")
GROUP = "protocol.hot"
"""All the code goes into one library, and each module's own binary only loads it."""

# mypyc's functions are large with paths that raise, so GCC would not otherwise inline them. Clang ignores these.
# Higher limits and -O3 take twice as long to build, and the book runs no fewer instructions for it.
INLINING = ("max-inline-insns-auto=500", "inline-unit-growth=100", "large-function-growth=1000")
UNIX_FLAGS = ["-fwrapv", "-Wno-error", *(f"--param={each}" for each in INLINING)]


class AllOrNothing(build_ext):
    """The stamp is removed first and written last, so not even a build that is killed leaves binaries in use."""

    def run(self) -> None:
        target = Path("" if self.inplace else self.build_lib)
        digest = COMPILED["digest"]("")  # Taken now, in case a source is edited during the build.
        self._clear(target)
        self.parallel = self.parallel or True
        try:
            super().run()
        except (Exception, SystemExit) as error:  # noqa: BLE001 - mypyc may fail in any way, and exits on a type error
            self.warn(f"Highveld will run uncompiled, and slower: {error!r}")
            self._clear(target)
            self.extensions = []
        else:
            (target / COMPILED["STAMP"]).write_bytes(digest)

    def build_extensions(self) -> None:
        """The C is written only here, because pip also runs this file twice just to read the metadata."""
        from mypyc.build import mypycify

        arguments = ["--config-file=", "--follow-imports=silent", *COMPILED["SOURCES"]]
        written = {each.name: each for each in mypycify(arguments, opt_level="2", debug_level="0", group_name=GROUP)}
        flags = UNIX_FLAGS if self.compiler.compiler_type == "unix" else []
        for extension in self.extensions:
            made = written[extension.name]
            extension.sources, extension.include_dirs = made.sources, made.include_dirs
            extension.extra_compile_args = [*made.extra_compile_args, *flags]
        super().build_extensions()

    def _clear(self, target: Path) -> None:
        """By pattern, since the binary of a module that is no longer listed would hide its source."""
        for root in (target, Path(self.build_lib)):
            (root / COMPILED["STAMP"]).unlink(missing_ok=True)
            for binary in list(root.glob(f"protocol/**/*{EXTENSION_SUFFIXES[0]}")):
                binary.unlink()


setup(
    ext_modules=[Extension(name, sources=[]) for name in (f"{GROUP}__mypyc", *COMPILED["MODULES"])],
    cmdclass={"build_ext": AllOrNothing},
)
