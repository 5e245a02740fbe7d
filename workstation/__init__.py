"""The program, and everything that touches the outside world."""

import sys

from workstation.compiled import BUILD

sys.meta_path.insert(0, BUILD)
