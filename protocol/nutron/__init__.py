"""NUTRON, the derivatives markets' trading system. Section numbers are those of its API, version 2.1."""
