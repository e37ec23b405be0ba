"""The paper's tables in Python, and any small shop's as LaTeX and as pictures."""

import re
import shutil
import subprocess

import pytest
from matplotlib.colors import to_hex
from matplotlib.image import imread

import cellkit as ck
from cellkit.display import cell_color, tint
from tests.conftest import missing

NAMES = ["<b>|", "$x^2$", "a&b_c#1", "[50%]", "*n*", "A--B", r"\input{x}", "Fräse ~1", "X-Ray 2"]


def tabular(path):
    """The columns of a LaTeX table, and its rows."""
    text = path.read_text(encoding="utf-8")
    rows = re.findall(r"^(.* & .*) \\\\", text, re.MULTILINE)
    return re.search(r"tabular\}\{(.*)\}", text)[1], [row.split(" & ") for row in rows]


def test_the_paper_has_all_its_tables(example):
    routings = ck.paper.table2()["routing"].str.split("-").to_dict()
    assert ck.Shop.from_routings(routings, ck.paper.table1()["quantity"].to_dict()) == example
    assert routings["1"] == [*"43356"] and ck.paper.table3().to_numpy().sum() == 28
    table6 = ck.paper.table6()
    assert list(table6.index) == [*"1723546"] and list(table6) == [*"356824791", "10", "11"]
    assert table6.loc["3"].tolist() == [0, 1, 0, 0, 1, 1, 1, 1, 1, 0, 0]


def test_the_example_has_the_printed_similarities_and_its_blocks(tmp_path, example):
    folder = tmp_path / "new" / "slides"
    written = ck.write_tables(folder)
    assert sorted(written) == sorted(folder.iterdir()) and len(written) == 12
    assert tabular(folder / "table1.tex")[1][3] == ["3", "993"]
    assert tabular(folder / "table2.tex")[1][2] == ["2", r"3 $\to$ 4 $\to$ 4"]
    values = [list(map(float, row[1:])) for row in tabular(folder / "table4.tex")[1][1:]]
    assert values == ck.paper.table4().to_numpy().tolist()

    ck.write_tables(folder, weight=0.3)
    assert [row[1] for row in tabular(folder / "table5.tex")[1][1:]] == ["1, 7", "2, 3, 5", "4, 6"]
    columns, rows = tabular(folder / "table6.tex")
    matrix = ck.form_cells(example, weight=0.3).matrix
    assert columns == "l|cccc|cccccc|c" and rows[0][1:] == list(matrix)
    assert rows[1:] == [list(map(str, row)) for row in matrix.itertuples()]
    colors = {to_hex(pixel) for pixel in imread(folder / "table6.png")[::20, ::20].reshape(-1, 4)}
    assert colors >= {tint(cell_color(cell), 0.3).lower() for cell in range(3)}


@pytest.mark.slow
def test_an_edited_table_is_kept_and_nothing_is_written(tmp_path):
    (tmp_path / "table5.tex").write_text("mine", encoding="utf-8")
    with pytest.raises(ck.InputError, match="overwrite"):
        ck.write_tables(tmp_path)
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == ["mine"]
    assert len(ck.write_tables(tmp_path, overwrite=True)) == 12


def test_bad_input_is_refused_before_a_folder_is_made(tmp_path):
    (tmp_path / "file").touch()
    for arguments, said in (
        ([tmp_path / "a", ck.random_shop(16, 20)], "16 machines"),
        ([tmp_path / "a", "shop.csv"], "[Ss]hop"),
        ([tmp_path / "a", None, 2], "weight"),
        ([tmp_path / "file"], "Cannot"),
        ([3], "folder"),
    ):
        with pytest.raises(ck.InputError, match=said):
            ck.write_tables(*arguments)
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


@pytest.mark.slow
@pytest.mark.parametrize("matrix", [[[1]], [[1, 0, 0], [1, 1, 0], [0, 0, 0]]])
def test_a_shop_needs_no_routings(tmp_path, matrix):
    ck.write_tables(tmp_path, ck.Shop.from_matrix(matrix))
    assert len(tabular(tmp_path / "table2.tex")[1]) == len(matrix) + 1


@pytest.mark.slow
def test_names_come_out_of_latex_as_they_went_in(tmp_path):
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        missing("no pdflatex or pdftotext on the PATH")
    routings = {name: [name, NAMES[k - 1]] * 6 for k, name in enumerate(NAMES)}
    ck.write_tables(tmp_path, ck.Shop.from_routings(routings))
    pages = "".join(rf"\noindent\input{{table{n}}}\newpage" for n in range(1, 7))
    start = r"\documentclass{article}\usepackage{graphicx}\begin{document}"
    (tmp_path / "all.tex").write_text(start + pages + r"\end{document}", encoding="utf-8")
    options = {"cwd": tmp_path, "check": True, "capture_output": True, "encoding": "utf-8"}
    assert "Overfull" not in subprocess.run(["pdflatex", "-halt-on-error", "all"], **options).stdout
    text = subprocess.run(["pdftotext", "all.pdf", "-"], **options).stdout
    for page in text.split("\f")[:6]:
        assert [name for name in ("<b>|", "[50%]", "*n*", "A--B", "a&b") if name not in page] == []
