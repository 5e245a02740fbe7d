"""Compiles the hot paths with mypyc. Where that fails, as with no C compiler, the same source is installed as it is."""

import runpy
from pathlib import Path

from mypyc.build import mypycify
from setuptools import setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

COMPILED = runpy.run_path("workstation/compiled.py")

# mypyc's functions are large with paths that raise, so GCC would not otherwise inline them. Clang ignores these.
INLINING = ("max-inline-insns-auto=2000", "inline-unit-growth=300", "large-function-growth=1000")
UNIX_FLAGS = ["-fwrapv", "-Wno-error", *(f"--param={each}" for each in INLINING)]


class AllOrNothing(build_ext):
    def run(self) -> None:
        try:
            super().run()
        except (BaseError, CCompilerError, OSError) as error:
            self.warn(f"Highveld will run uncompiled, and slower: {error}")
            for output in (*self.get_outputs(), Path(self.build_lib, COMPILED["STAMP"])):
                Path(output).unlink(missing_ok=True)
            self.extensions = []
        else:
            Path("" if self.inplace else self.build_lib, COMPILED["STAMP"]).write_bytes(COMPILED["digest"](""))

    def build_extensions(self) -> None:
        if self.compiler.compiler_type == "unix":
            for extension in self.extensions:
                extension.extra_compile_args = [*extension.extra_compile_args, *UNIX_FLAGS]
        super().build_extensions()


checks = ["--config-file=", "--follow-imports=silent"]
setup(
    ext_modules=mypycify([*checks, *COMPILED["SOURCES"]], debug_level="0", group_name="protocol.hot"),
    cmdclass={"build_ext": AllOrNothing},
)
