"""Measures work by counting calls, which unlike time is the same on every machine."""

import sys


def calls_in(work, *arguments):
    calls = 0

    def count(frame, event, argument):
        nonlocal calls
        calls += event in ("call", "c_call")

    before = sys.getprofile()
    sys.setprofile(count)
    try:
        work(*arguments)
    finally:
        sys.setprofile(before)
    return calls
