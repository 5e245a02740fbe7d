"""The program, and everything that touches the outside world."""

import sys

from workstation.compiled import BUILD

VERSION = "0.1.0"
"""As in pyproject.toml, and a test holds the two equal. importlib.metadata would take longer than `--version` may."""

sys.meta_path.insert(0, BUILD)
