"""Captures: pcap, pcapng or bare frames, read in constant memory. `recording` writes the feeds' own."""

from workstation.store.capture.blocks import CaptureError
from workstation.store.capture.reading import Capture, timed_units
from workstation.store.capture.timed import Timed

__all__ = ["Capture", "CaptureError", "Timed", "timed_units"]
