"""The report, as its reader gets it."""

from html.parser import HTMLParser
from types import SimpleNamespace

import pytest
from matplotlib import pyplot

import cellkit as ck
from cellkit.report.wording import without_code

HOSTILE = ["<script>alert(1)</script>", '"><img src=x onerror=alert(1)>', "$x$", "=1+1", "a&amp;b"]


class Report(HTMLParser):
    """A report's text by section, and its tags."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.sections, self.section = [], {"": ""}, ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.tags and self.tags[-1][0] == "h2" and data.strip():
            self.section = data
        self.sections[self.section] = self.sections.get(self.section, "") + data

    @property
    def images(self):
        return [attributes for tag, attributes in self.tags if tag == "img"]


@pytest.fixture
def report(tmp_path):
    def written(result, *floor, **options):
        ck.write_report(result, tmp_path / "r.html", *floor, **options)
        return Report(tmp_path / "r.html")

    return written


def test_a_plan_with_its_floor(example, report):
    plan, figures = ck.plan_cells(example, 3, 2, 4, extra=1), pyplot.get_fignums()
    floor = ck.lay_out(plan)
    page = report(plan, floor, notes=(note := "Demand is next year's. See plan.xlsx."))
    order = ["Recommendation", "Pictures", "Cells", "Families", "Assumptions"]
    assert list(page.sections)[1:] == order
    for fact in (
        f"Buy 1 machine ({min(plan.bought)})",
        "8 machines in 3 cells",
        "1,255",
        "saves 1,317",
        "Proven",
    ):
        assert fact in page.sections["Recommendation"]
    assert f"{floor.distance:,.0f}" in page.images[0]["alt"]
    assert all(", ".join(family) in page.sections["Families"] for family in plan.design.families)
    assert note in page.sections["Assumptions"]
    assert "Capacity is not checked" in page.sections["Assumptions"]
    assert pyplot.get_fignums() == figures


def test_a_plan_with_capacities(report):
    shop = ck.Shop.from_routings(
        {"P": ["a", "b"], "Q": ["a", "c"]}, times={"P": [4, 1], "Q": [4, 1]}, counts={"b": 2}
    )
    page = report(ck.plan_cells(shop, 2, extra=1, capacity=5))
    assert "Capacity is not checked" not in page.sections["Assumptions"] and len(page.images) == 3
    assert "a machine offers: 5." in page.sections["Assumptions"]
    assert "5 machines in 2 cells" in page.sections["Recommendation"]


@pytest.mark.parametrize(
    ("shop", "said"),
    [
        (ck.Shop.from_matrix([[1, 0], [1, 1]]), "of 3 visits"),
        (ck.Shop.from_routings({"P": ["A"]}), "1 machine in 1 cell"),
        (ck.random_shop(120, 3000, 0.03), "120 machines"),
    ],
    ids=["matrix", "one", "large"],
)
def test_any_design(shop, said, report):
    assert said in report(ck.form_cells(shop)).sections["Recommendation"]


def test_a_caution_is_passed_on_without_its_python(report):
    advice = report(ck.form_cells(ck.example(), weight=0, n_cells=2)).sections["Recommendation"]
    assert "lopsided" in advice and "_" not in advice


def test_a_plans_advice_names_no_argument(example, report):
    plan = ck.plan_cells(example, 6)
    assert "max_size" in str(plan) and "_" not in report(plan).sections["Recommendation"]


def test_names_stay_text_and_nothing_is_fetched(report):
    shop = ck.Shop.from_routings({name: HOSTILE[k:] for k, name in enumerate(HOSTILE)})
    design = ck.form_cells(shop, 2)
    page = report(design, ck.lay_out(design), title="</title>" + HOSTILE[0], notes=HOSTILE)
    for section in "Cells", "Families", "Assumptions":
        assert all(name in page.sections[section] for name in HOSTILE)
    assert not {"script", "link", "a"} & {tag for tag, _ in page.tags}
    assert [image["src"][:15] for image in page.images] == ["data:image/png;"] * 2


def test_bad_arguments(example, tmp_path):
    design, path = ck.form_cells(example), tmp_path / "r.html"
    for arguments, said in (
        ((example, path), "a design or a plan"),
        ((design, tmp_path / "r.pdf"), r"\.html"),
        ((design, path, "floor"), "lay_out"),
        ((design, path, ck.lay_out(ck.form_cells(example, 3))), "other cells"),
    ):
        with pytest.raises(ck.InputError, match=said):
            ck.write_report(*arguments)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("message", "plain"),
    [
        ("Pass order='Op No', or order=False.", "Set “Step” to “Op No”, or “Step” to “none”."),
        ("Name it with order=.", "Name it with “Step”."),
        ("Name it, as in order='Op'.", "Name it, as by setting “Step” to “Op”."),
        ("Pass the right one. Or raise order.", "Choose the right one. Or raise “Step”."),
        ("It is as in order 7.",) * 2,
        ("A count is missing. Add it to shop.xlsx.",) * 2,
        ("It is large. Use form_cells. See plan.machines.", "It is large."),
        ("No work goes to Pass through.",) * 2,
        ("The order of 'order=1' and 'max_size' stays.",) * 2,
        ("A part's name, order_no, isn't touched.",) * 2,
    ],
)
def test_messages_are_reworded_and_names_are_not(message, plain):
    order = SimpleNamespace(description="Step", options=[("none", False)])
    assert without_code(message, {"order": order}) == plain
