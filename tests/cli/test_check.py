"""`tssdr check`."""

import pytest

from tssdr.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")


def test_check_refuses_an_empty_file(here, capsys):
    (here / "mine.yaml").write_text("# to do\n")
    assert main(["check", "mine.yaml"]) == 2
    assert "mine.yaml is empty" in capsys.readouterr().err
