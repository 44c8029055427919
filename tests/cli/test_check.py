"""`tssdr check`."""

import pytest

from tssdr.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")


def test_check_refuses_an_empty_file(here, capsys):
    (here / "mine.yaml").write_text("# to do\n")
    assert main(["check", "mine.yaml"]) == 2
    assert "mine.yaml is empty" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("my_note: x", "If it is for a rule of your own"),
        ("lengths: 500", "It belongs in an entry under `experiments:`"),
        ("SEED: 1", "Did you mean 'seed'?"),
    ],
)
def test_a_key_that_is_not_ours_gets_a_warning_unless_the_snakefile_names_it(
    here, capsys, line, words
):
    (here / "mine.yaml").write_text(f"run: table1\n{line}\n")
    assert main(["check", "mine.yaml"]) == 0
    assert words in capsys.readouterr().err
    (here / "Snakefile").write_text(f"print(config['{line.partition(':')[0]}'])")
    assert main(["check", "mine.yaml"]) == 0
    assert capsys.readouterr().err == ""
