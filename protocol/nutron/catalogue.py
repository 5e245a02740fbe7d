"""Every NUTRON layout by its number. Inputs, outputs and data sets are numbered apart, and the numbers overlap."""

from collections.abc import Mapping
from types import ModuleType

from protocol.nutron import outputs
from protocol.nutron.body import Body
from protocol.nutron.datasets import accounts, cfds, clearing, listings, market, silos, spot, trading
from protocol.nutron.inputs import accounts as account_inputs
from protocol.nutron.inputs import cfds as cfd_inputs
from protocol.nutron.inputs import deals, orders, requests, session
from protocol.nutron.inputs import silos as silo_inputs
from protocol.nutron.inputs import spot as spot_inputs


def _numbered(*modules: ModuleType) -> Mapping[int, type[Body]]:
    """The layouts that these modules declare with a number. Shared bases and nested parts have none."""
    return {
        layout.kind: layout
        for module in modules
        for layout in vars(module).values()
        if isinstance(layout, type) and issubclass(layout, Body)
        if layout.__module__ == module.__name__ and hasattr(layout, "kind")
    }


INPUTS = _numbered(session, requests, orders, deals, account_inputs, silo_inputs, spot_inputs, cfd_inputs)
OUTPUTS = _numbered(outputs)
DATA_SETS = _numbered(listings, trading, market, accounts, clearing, silos, spot, cfds)
