"""The market in currency, equity and interest-rate derivatives, behind the Enhanced gateway."""
