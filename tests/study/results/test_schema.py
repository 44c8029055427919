"""Rows of other formats."""

import pyarrow.parquet as pq
import pytest
from helpers import DATA

from tssdr.errors import DataFileError
from tssdr.study.results.replay import replay
from tssdr.study.results.rows import Results


def test_rows_of_format_1_still_open_and_replay():
    assert all(replay(DATA / "format_1.parquet", row).agrees for row in range(4))


def test_rows_from_a_later_release_ask_for_an_upgrade(tmp_path):
    table = pq.read_table(DATA / "format_1.parquet").replace_schema_metadata(
        {"tssdr": '{"format_version": 99}'}
    )
    pq.write_table(table, tmp_path / "later.parquet")
    with pytest.raises(DataFileError, match="Upgrade"):
        Results(tmp_path / "later.parquet")
