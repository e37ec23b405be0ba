"""Advice in figures, on a floor and at the command line."""

import sys
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import cellkit as ck
from cellkit import plots
from cellkit.__main__ import main

from .conftest import two_lines


def command(monkeypatch, *words):
    monkeypatch.setattr(sys, "argv", ["cellkit", *map(str, words)])
    main()


def test_the_pareto_chart_adds_up_products():
    routings = {part: ["Saw"] for part in "abcd"}
    products = {"a": "Pin", "b": "Hub", "c": "Hub", "d": "Rod"}
    shop = ck.Shop.from_routings(routings, {"a": 3, "b": 2, "c": 4, "d": 1}, products=products)
    ax = plots.pareto(shop, Figure().subplots())
    assert [label.get_text() for label in ax.get_xticklabels()] == ["Hub", "Pin", "Rod"]
    assert ax.lines[0].get_ydata() == pytest.approx([0, 0.6, 0.9, 1])
    assert ax.get_title("left") == "2 of 3 products make up 90% of the quantity"


def test_the_pareto_chart_of_advice_ends_at_the_share_owned(lines):
    ax = plots.pareto(lines, Figure().subplots())
    assert ax.lines[1].get_ydata()[-1] == pytest.approx(lines.in_one_cell)


def test_the_matrix_marks_no_trip_to_a_shared_machine(lines):
    ax = plots.matrix(lines, Figure().subplots())
    (marks,) = [each for each in ax.collections if each.get_label() == "exceptional"]
    assert len(marks.get_offsets()) == 1  # the bracket's visit to the lathe
    assert [text.get_text() for text in ax.texts] == ["cell 1", "cell 2", "shared"]


def test_advice_is_laid_out(lines):
    assert len(ck.lay_out(lines, progress=False).positions) == 5


def test_the_command_prints_and_writes(lines, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    lines.shop.to_csv("shop.csv")
    outputs = ["--excel", "advice.xlsx", "--report", "report.html"]
    command(monkeypatch, "advise", "shop.csv", "--time-limit", 600, *outputs)
    assert str(lines) in capsys.readouterr().out
    assert ck.read_advice("advice.xlsx") == lines
    assert "Form 2 cells" in Path("report.html").read_text(encoding="utf-8")


def test_the_command_never_overwrites_the_routings(tmp_path, monkeypatch):
    two_lines().to_excel(tmp_path / "shop.xlsx")
    with pytest.raises(SystemExit, match="another file"):
        command(monkeypatch, "advise", tmp_path / "shop.xlsx", "--excel", tmp_path / "shop.xlsx")
