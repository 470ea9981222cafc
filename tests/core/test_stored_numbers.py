import numpy as np
import pytest

from airlife.content.blocks import Section, Table
from airlife.core.numbers import Numbers
from tests.stored_numbers import assert_numbers_are_stored


def test_columns_keep_their_types_units_and_gaps():
    series = [{"law": "a", "life": np.array([0.1, 0.2]), "rank": [1, 2]}, {"life": 3.0, "rank": 3}]
    table = Numbers.of_series("curves", series, {"life": "hours"}).to_table()
    assert table.to_pydict() == {"law": ["a", "a", ""], "life": [0.1, 0.2, 3], "rank": [1, 2, 3]}
    assert [str(field.type) for field in table.schema] == ["string", "double", "int64"]
    assert table.schema.field("life").metadata == {b"unit": b"hours"}
    assert Numbers.of("gaps", risk=[None, 0.5]).to_table()["risk"].to_pylist() == [None, 0.5]


def test_a_printed_number_that_is_not_stored_is_noticed():
    def section(life):
        table = Table("Lives", ["Life"], [["11,150"]], Numbers.of("lives", life=[life]))
        return Section(answer="", question="", result=[table])

    assert_numbers_are_stored(section(11_157.2))
    with pytest.raises(AssertionError, match="shows 11,150"):
        assert_numbers_are_stored(section(11_257.2))
