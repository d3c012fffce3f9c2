"""Several files are replaced all together, or not at all."""

import errno
from pathlib import Path

import pytest

from fragcat_catalog.formats.files import put_in_place

NAMES = ["out.csv", "out.csv.sums.csv", "out.csv.manifest.json"]


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def fail_at(monkeypatch, method, path, error):
    """As Windows does with a file that Excel has open."""
    usual = getattr(Path, method)

    def move(source, target):
        if path in (source, target):
            raise error
        return usual(source, target)

    monkeypatch.setattr(Path, method, move)


@pytest.mark.parametrize("method", ["rename", "replace"])
@pytest.mark.parametrize("name", NAMES)
def test_a_portfolio_keeps_its_three_files_if_one_is_open(
    command, tmp_path, monkeypatch, method, name
):
    def run(value):
        stock.write_text(f"id,record,intensity,value\na,debris-flow.URML,1.67,{value}\n")
        return command("portfolio", stock, "--out", folder / NAMES[0])

    stock, folder = tmp_path / "stock.csv", tmp_path / "results"
    folder.mkdir()
    run(100)
    before = contents(folder)
    with monkeypatch.context() as patch:
        fail_at(patch, method, folder / name, PermissionError(errno.EACCES, "In use"))
        assert f"{name}: In use. No file was changed" in run(200).stderr
    assert contents(folder) == before
    run(200)
    assert contents(folder).keys() == set(NAMES)
    assert not contents(folder).items() & before.items()


def test_an_interrupt_takes_back_files_that_are_new_too(tmp_path, monkeypatch):
    paths = [tmp_path / name for name in NAMES]
    paths[1].write_bytes(b"old")
    fail_at(monkeypatch, "replace", paths[2], KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt), put_in_place(paths) as partial:  # noqa: PT012
        for path in partial.values():
            path.write_bytes(b"new")
    assert contents(tmp_path) == {NAMES[1]: b"old"}
