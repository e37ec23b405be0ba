"""The likeliest reading of a file whose headers are unknown."""

import pickle
import re

import pytest

import cellkit as ck
from cellkit.files.headers import topic
from cellkit.files.proposals import propose
from tests.conftest import seeds

from .exports import HEADERS, LAYOUTS, export
from .test_reading import as_text, as_xlsx

CZECH = [
    ["Stroj", "Díl", "Min. dávka", "Kusů za cyklus", "Kusů ročně"],
    ["Pila", "Čep", 10, 2, 90],
    ["Lis", "Čep", 10, 2, 90],
    ["Pila", "Osa", 500, 12, 400],
    ["Fréza", "Osa", 500, 12, 400],
]
LANGUAGES = [language for language in HEADERS if language != "no language"]


def refusal(source, **arguments):
    with pytest.raises(ck.InputError) as caught:
        ck.read_shop(source, **arguments)
    return caught.value


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("seed", seeds(3, 42))
def test_exports_in_other_languages_get_their_right_reading(seed, layout):
    data, titles, routings = export(seed + 1, LANGUAGES[seed % len(LANGUAGES)], layout)
    proposal = refusal(data).proposal
    assert proposal.shop.routings == routings
    for role in ("quantity", "lot", "time", "start", "end"):
        assert proposal.columns.get(role) == titles.get(role)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_nothing_is_guessed_where_the_headers_say_nothing(layout):
    error = refusal(export(1, "no language", layout).data)
    assert error.proposal is None
    assert "No column looks like a machine" in str(error)


@pytest.mark.filterwarnings("error::cellkit.InputWarning")
def test_the_call_in_the_message_can_be_pasted(tmp_path):
    path = tmp_path / "it's here.csv"
    path.write_bytes(as_text(CZECH, ";"))
    error = refusal(path)
    assert "3 machines and 2 parts" in str(error)
    assert "part 'Osa' has the routing Pila > Fréza" in str(error)
    shop = eval(re.search(r"`(ck\.read_shop.*?)`", str(error))[1])
    assert shop == error.proposal.shop
    assert shop.routings == {"Čep": ("Pila", "Lis"), "Osa": ("Pila", "Fréza")}
    assert (error.remedies["part"][0], error.remedies["machine"][0]) == ("Díl", "Stroj")
    assert pickle.loads(pickle.dumps(error)).proposal.shop == shop


def test_a_minimum_batch_or_pieces_per_cycle_is_never_the_quantity():
    assert propose(as_text(CZECH, ";")).columns["quantity"] == "Kusů ročně"
    assert "quantity" not in propose(as_text([row[:4] for row in CZECH], ";")).columns


def test_what_the_user_has_settled_is_kept():
    proposal = propose(as_text(CZECH, ";"), machine="Stroj", quantity=False)
    assert proposal.arguments == {"part": "Díl", "machine": "Stroj", "quantity": False}
    assert proposal.guessed == ("part",)


def test_every_sheet_is_looked_at():
    about = [["List", "Obsah"], ["Data", "postupy"], ["Stroje", "počty"]]
    machines = [["Machine", "Count"], ["Pila", 2], ["Lis", 1], ["Fréza", 3]]
    proposal = refusal(as_xlsx(about, Data=CZECH, Stroje=machines)).proposal
    assert (proposal.sheet, proposal.shop.parts) == ("Data", ("Osa", "Čep"))


@pytest.mark.parametrize(
    "text",
    [
        "Čep,Pila\nČep,Lis\nOsa,Pila\nOsa,Fréza",  # with no header, a proposal would lose a row
        "Jméno,Město,Věk\nEva,Brno,31\nJan,Praha,45\nOta,Plzeň,28",
        "Den,Teplota\n2025-03-01,4.5\n2025-03-02,6.1\n2025-03-03,5.0",
    ],
)
def test_nothing_is_proposed_for_a_table_that_is_no_shop(text):
    error = refusal(text.encode())
    assert error.proposal is None
    assert "likeliest" not in str(error)
    assert propose(text.encode()).shop is None


def test_a_reading_that_fails_is_not_proposed():
    rows = [["Díl", "Postup"], ["Čep", "Pila > > Lis"], ["Osa", "Lis > Pila"]]
    assert refusal(as_text(rows, ";")).proposal is None
    assert "has an empty step" in str(propose(as_text(rows, ";")).error)


def test_a_file_that_cannot_be_opened_gives_its_refusal():
    assert "PDF" in str(propose(b"%PDF-1.7").error)


@pytest.mark.parametrize(
    ("about", "titles"),
    {
        "part": ["PartID", "Part_Desc_", "Product Type", "Sachnummer", "Ürün"],
        "order": ["Case ID", "LotID", "İş Emri"],
        "machine": ["Machine Type", "WorkCenterID", "Resource.1", "Рабочий центр"],
        "quantity": ["Qty Completed", "Monthly Demand", "Work_Order_Qty"],
        "time": ["Machine Hours", "Stückzeit", "Run Hrs/Pc"],
        "": ["Pressure", "Origin", "Phrase"],
    }.items(),
)
def test_the_topics_of_headers(about, titles):
    assert {title: topic(title) for title in titles} == dict.fromkeys(titles, about)


@pytest.mark.parametrize(
    ("name", "columns", "counts"),
    [
        (
            "synthetic_erp_export.csv",
            {
                "quantity": "Annual Qty",
                "lot": "Lot Size",
                "time": "Run Hrs/Pc",
                "setup": "Setup Hrs",
            },
            (63, 3000, 22505),
        ),
        (
            "production_log.xlsx",
            {"part": "CaseID", "start": "Start", "end": "Complete", "product": "Part Desc."},
            (31, 225, 1165),
        ),
        (
            "factory_log.csv",
            {"part": "Case ID", "machine": "Resource.1", "quantity": "Work_Order_Qty"},
            (20, 220, 775),
        ),
        (
            "shop_12x19.xlsx",
            {"routing": "MachineSeqOperation", "time": "TotalOperationTime"},
            (12, 19, 79),
        ),
        (
            "erp_operations.csv",
            {"part": "bom", "machine": "operation"},
            (7, 4, 13),
        ),
    ],
)
def test_the_public_samples_need_only_be_confirmed(shared, name, columns, counts):
    proposal = propose(shared / "samples" / name)
    assert columns.items() <= proposal.columns.items()
    shop = proposal.shop
    assert (len(shop.machines), len(shop.parts), shop.n_operations) == counts
