"""Each equity layout has the file name and the columns of Reference Data 5.2."""

import re
from datetime import date, time
from decimal import Decimal

import pytest

from protocol.daily.equity import LAYOUTS
from protocol.daily.fields import fields_of
from tests.workstation.store.daily.equity_samples import COLUMNS, kinds_of, names_of

KINDS = {str: "t", int: "i", Decimal: "n", date: "d", time: "c"}


def letters(name):
    return re.sub("[^a-z0-9]", "", name.lower())


def test_every_file_has_one_layout():
    assert sorted(layout.title for layout in LAYOUTS) == sorted(COLUMNS)
    assert [len(fields_of(layout)) for layout in LAYOUTS] == [
        *(6, 4, 2, 3, 5, 20, 9, 4, 3, 6, 3),
        *(10, 3, 3, 4, 4, 11, 60, 4, 3, 10),
    ]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_columns_have_the_order_and_types_of_the_specification(layout):
    fields = fields_of(layout)
    kinds = [f"{values[0]}-{values[-1]}" if (values := field.form.values) else KINDS[field.type] for field in fields]
    assert [letters(field.name) for field in fields] == [letters(name) for name in names_of(layout.title)]
    assert kinds == kinds_of(layout.title)
    assert set(layout.key) <= {field.name for field in fields}
