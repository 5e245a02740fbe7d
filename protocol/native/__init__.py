"""The Native trading gateway. Section numbers are those of Volume 01, version 4.03."""
