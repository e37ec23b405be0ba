"""The offline file, the command that writes it, and the widget as Python sees it."""

import re
import shlex

import pytest

import cellkit as ck
from cellkit.__main__ import main
from cellkit.widgets import Walkthrough
from cellkit.widgets.walkthrough import as_typed
from tests.conftest import ROOT


def page_of(tmp_path, *arguments, **settings):
    ck.write_walkthrough(tmp_path / "expected.html", *arguments, **settings)
    return (tmp_path / "expected.html").read_text(encoding="utf-8")


def test_the_copy_in_the_manual_is_current(tmp_path):
    stored = (ROOT / "docs" / "walkthrough.html").read_text(encoding="utf-8")
    is_current = stored == page_of(tmp_path)
    assert is_current, "Run: python scripts/refresh_walkthrough.py"


def test_the_file_names_nothing_to_load(tmp_path):
    page = page_of(tmp_path)
    assert "default-src 'none'" in page
    assert not re.search(r"\b(src|href)=|url\(|@import|^import ", page, re.MULTILINE)


def test_the_command_writes_the_same_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.csv").write_text("part,quantity,routing\nP,5,A-B\nQ,7,B-C\n", "utf-8")
    shop = ck.read_shop("shop.csv")
    for arguments, written, expected in (
        ([], "walkthrough.html", page_of(tmp_path)),
        (["talk.html", "--weight", "0.3"], "talk.html", page_of(tmp_path, weight=0.3)),
        (["talk.html"], "talk.html", page_of(tmp_path)),
        (
            ["shop.csv", "-o", "a.html", "--cells", "2"],
            "a.html",
            page_of(tmp_path, shop, n_cells=2),
        ),
    ):
        monkeypatch.setattr("sys.argv", ["cellkit", "walkthrough", *arguments])
        main()
        assert (tmp_path / written).read_text(encoding="utf-8") == expected
        assert f"Wrote {written}." in capsys.readouterr().out


def test_the_command_offers_a_reading_to_paste(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.csv").write_text("Part code,Routing steps\nP,A-B\nQ,B-C\nR,C-A-B\n", "utf-8")
    monkeypatch.setattr("sys.argv", ["cellkit", "walkthrough", "shop.csv"])
    with pytest.raises(SystemExit, match="If that reading is right") as refusal:
        main()
    monkeypatch.setattr("sys.argv", shlex.split(refusal.value.code.splitlines()[-1]))
    main()
    shop = ck.read_shop("shop.csv", part="Part code", routing="Routing steps")
    assert (tmp_path / "walkthrough.html").read_text(encoding="utf-8") == page_of(tmp_path, shop)


def test_the_command_never_writes_over_the_routings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    export = tmp_path / "walkthrough.html"
    export.write_text("<table><tr><td>part</td><td>routing</td></tr></table>", "utf-8")
    monkeypatch.setattr("sys.argv", ["cellkit", "walkthrough", "walkthrough.html"])
    with pytest.raises(SystemExit, match="left as it is"):
        main()
    assert export.read_text("utf-8").startswith("<table>")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ([ck.random_shop(16, 20)], "16 machines.*explorer"),
        ([ck.random_shop(8, 31)], "31 parts.*explorer"),
        (["shop.csv"], "[Ss]hop"),
        ([None, 1.5], "weight"),
        ([None, float("nan")], "weight"),
    ],
)
def test_what_cannot_be_shown_is_refused(tmp_path, arguments, said):
    with pytest.raises(ck.InputError, match=said):
        Walkthrough(*arguments)
    with pytest.raises(ck.InputError, match=said):
        ck.write_walkthrough(tmp_path / "page.html", *arguments)
    assert list(tmp_path.iterdir()) == []


def test_the_widget_follows_what_the_screen_sends(example):
    widget = Walkthrough(example)
    assert widget.shop is example and widget.design == ck.form_cells(example)
    typed = as_typed(example)
    typed["parts"][9]["routing"] = ["6", "8"]
    widget.set_state({"n_cells": 8, "_shop": typed, "weight": 0.3})
    assert len(widget.shop.machines) == 8
    assert widget.design == ck.form_cells(widget.shop, 8, 0.3)


@pytest.mark.parametrize(
    ("name", "value"),
    [("weight", 2), ("n_cells", 8), ("scene", "table 9"), ("shop", ck.random_shop(16, 20))],
)
def test_a_bad_setting_leaves_the_widget_as_it_was(name, value):
    widget = Walkthrough()
    before = getattr(widget, name)
    with pytest.raises(ck.InputError):
        setattr(widget, name, value)
    assert getattr(widget, name) == before
