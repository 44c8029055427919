"""Study folders: new ones, and upgrading those of release f0eb9a8."""

import tarfile

import pytest
from helpers import DATA, ROOT

from tssdr.cli.main import main


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


@pytest.fixture
def old(tmp_path):
    with tarfile.open(DATA / "release_1" / "init.tar.gz") as archive:
        archive.extractall(tmp_path / "old", filter="data")
    return tmp_path / "old"


def test_an_untouched_folder_becomes_a_new_one_which_holds_no_rules(old, tmp_path):
    assert main(["init", "--upgrade", str(old)]) == main(["init", str(tmp_path / "new")]) == 0
    assert contents(old) == contents(tmp_path / "new")
    assert {path.name for path in old.glob("[!.]*")} == {"Snakefile", "config", "profiles"}


def test_every_edited_file_is_kept_and_named(old, capsys):
    edited = ["Snakefile", "config/config.yaml", "config/claims.yaml", "workflow/rules/draw.smk"]
    for name in [*edited, "config/mine.yaml"]:
        with (old / name).open("a") as file:
            file.write("# mine\n")
    before = contents(old)
    for _ in range(2):
        assert main(["init", "--upgrade", str(old)]) == 0
    after, out = contents(old), capsys.readouterr().out
    assert all(after[name] == before[name] for name in [*edited[1:], "config/mine.yaml"])
    assert before["Snakefile"] in after.values()
    assert after["Snakefile"] == (ROOT / "Snakefile").read_bytes()
    assert all(f"Kept your {name}" in out for name in edited)


@pytest.mark.parametrize("folder", [DATA, ROOT])
def test_only_a_study_is_upgraded(folder):
    assert main(["init", "--upgrade", str(folder)]) == 2
