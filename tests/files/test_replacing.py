"""cellkit replaces only a file that it wrote, and that nobody has saved again since."""

import errno
import os

import openpyxl
import pytest

import cellkit as ck

ONE = ck.example()
OTHER = ck.Shop.from_routings({"P": ["A", "B"], "Q": ["C", "D"], "R": ["A", "B"]})


def plan(shop):
    return ck.plan_cells(shop, 2, progress=False)


def floor(shop):
    return ck.lay_out(ck.form_cells(shop), progress=False)


WRITERS = {
    "shop.csv": lambda shop, path, **how: shop.to_csv(path, **how),
    "shop.xlsx": lambda shop, path, **how: shop.to_excel(path, **how),
    "table.csv": lambda shop, path, **how: shop.write_machine_table(path, **how),
    "table.xlsx": lambda shop, path, **how: shop.write_machine_table(path, **how),
    "design.xlsx": lambda shop, path, **how: ck.form_cells(shop).to_excel(path, **how),
    "advice.xlsx": lambda shop, path, **how: ck.advise(shop).to_excel(path, **how),
    "plan.xlsx": lambda shop, path, **how: plan(shop).to_excel(path, **how),
    "floor.xlsx": lambda shop, path, **how: floor(shop).to_excel(path, **how),
    "report.html": lambda shop, path, **how: ck.write_report(ck.advise(shop), path, **how),
    "lecture.html": lambda shop, path, **how: ck.write_walkthrough(path, shop, **how),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_writer_keeps_the_rule(name, tmp_path):
    write = WRITERS[name]
    path = tmp_path / name
    path.write_bytes(b"my own work")
    with pytest.raises(ck.InputError, match="overwrite=True"):
        write(OTHER, path)
    assert path.read_bytes() == b"my own work"
    write(OTHER, path, overwrite=True)
    first = path.read_bytes()
    write(ONE, path)
    assert b"my own work" != first != path.read_bytes()
    assert os.listdir(tmp_path) == [name]


def save_again(path):
    openpyxl.load_workbook(path).save(path)


def edit_and_keep_the_date(path):
    before = path.stat()
    save_again(path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize("act", [save_again, edit_and_keep_the_date, lambda p: p.chmod(0o444)])
def test_a_file_that_was_saved_again_or_protected_stays(act, tmp_path):
    path = tmp_path / "shop.xlsx"
    ONE.to_excel(path)
    act(path)
    with pytest.raises(ck.InputError, match="overwrite=True"):
        OTHER.to_excel(path)
    assert ck.read_shop(path) == ONE


def test_a_link_to_a_users_file_does_not_get_round_the_rule(tmp_path):
    (tmp_path / "mine.csv").write_bytes(b"my own work")
    (tmp_path / "link.csv").symlink_to(tmp_path / "mine.csv")
    with pytest.raises(ck.InputError):
        ONE.to_csv(tmp_path / "link.csv")
    assert (tmp_path / "mine.csv").read_bytes() == b"my own work"


@pytest.mark.parametrize("name", ["shop.csv", "shop.xlsx"])
def test_a_notebook_runs_again_where_the_file_lost_its_date(name, tmp_path):
    WRITERS[name](ONE, tmp_path / name)
    os.utime(tmp_path / name, (0, 0))
    WRITERS[name](ONE, tmp_path / name)
    assert ck.read_shop(tmp_path / name) == ONE


def test_a_filled_in_machine_table_is_left_alone(tmp_path):
    path = tmp_path / "machines.xlsx"
    ONE.write_machine_table(path)
    book = openpyxl.load_workbook(path)
    book.active["C2"] = 3
    book.save(path)
    with pytest.warns(ck.InputWarning, match="machines.xlsx"):
        ONE.write_machine_table(path)
    assert ONE.with_machine_table(ck.read_machine_table(path)).counts["1"] == 3


def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    ONE.to_excel(tmp_path / "shop.xlsx")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ck.InputError, match="No space"):
        OTHER.to_excel(tmp_path / "shop.xlsx")
    assert os.listdir(tmp_path) == ["shop.xlsx"]
    assert ck.read_shop(tmp_path / "shop.xlsx") == ONE


@pytest.mark.parametrize("name", ["no folder/a.csv", "a.xlsx", "a\0.csv", "x" * 300 + ".csv", 7])
def test_a_bad_path_is_refused(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ck.InputError):
        ONE.to_csv(name)
    assert os.listdir(tmp_path) == []
