"""The MITCH market data feed. Section numbers are those of Volume 05, version 3.10."""
