"""Things that draw: they are told what to show, and report what was pressed."""
