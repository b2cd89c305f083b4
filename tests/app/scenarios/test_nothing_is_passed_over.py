"""Whatever names an input is used, or the user is told that it was not."""

import io

import openpyxl
import pandas as pd
import pytest

from tests.workbooks import ERROR, ods, xls, xlsx

NAMES = ["power", "m", "beta1", "beta2", "varY1", "varY2", "rho01", "rho02", "rho1", "rho2"]
DESIGN = [0.8, 40, 0.3, 0.3, 1, 1, 0.02, 0.05, 0.01, 0.3]
HEADER, ROW = ",".join(NAMES), ",".join(map(str, DESIGN))
TABLE = f"{HEADER}\n{ROW}\n"
TURNED = "input,small,large\n" + "".join(
    f"{name},{value},{80 if name == 'm' else value}\n"
    for name, value in zip(NAMES, DESIGN, strict=True)
)
each_format = pytest.mark.parametrize("write", [xlsx, xls, ods])


@pytest.fixture
def solve(batch):
    """Gives each row's K, 0 for a bad row, and the messages."""

    def run(content):
        code, output, messages = batch(content)
        assert code != 2, messages
        return pd.read_csv(output)["conjunctive_2sided_F"].fillna(0).tolist(), messages

    return run


@each_format
def test_a_merged_value_holds_for_every_row_that_it_covers(solve, write):
    rows = [[*NAMES, "alpha", "dropout"], [*DESIGN, 0.01, 0.3], DESIGN]
    assert solve(write(rows, merges=[(1, 10, 2, 10), (1, 11, 2, 11)])) == ([25, 25], "")


@each_format
def test_a_column_merged_with_its_neighbour_is_one_column(solve, write):
    rows = [[*NAMES, "alpha"], [*DESIGN, 0.01]]
    assert solve(write(rows, merges=[(0, 10, 0, 11), (1, 10, 1, 11)])) == ([22], "")


@each_format
@pytest.mark.parametrize("merges", [[], [(0, 0, 1, 0), (0, 1, 0, 2), (0, 3, 0, 10)]])
def test_a_header_may_take_two_rows(solve, write, merges):
    rows = [["alpha", "Design", None, "Outcomes"], [None, *NAMES], [0.01, *DESIGN]]
    assert solve(write(rows, merges=merges)) == ([22], "")


@each_format
def test_an_error_in_a_cell_is_not_taken_for_blank(solve, write):
    sizes, messages = solve(write([[*NAMES, "alpha"], [*DESIGN, ERROR], DESIGN]))
    assert sizes == [0, 15]
    assert "row 2, column alpha" in messages


def test_a_formula_that_a_script_wrote_asks_to_be_calculated(solve):
    sizes, messages = solve(xlsx([[*NAMES, "dropout"], [*DESIGN, "=0.1*3"]]))
    assert sizes == [0]
    assert "dropout is a formula that was never calculated. Open the workbook" in messages


@pytest.mark.parametrize(
    "above",
    [
        "alpha,0.01\ndropout,0.3\n",
        "alpha,0.01,,dropout,0.3",
        "# alpha = 0.01\nAttrition: 30%",
        "alpha,dropout\n0.01,0.3",
        "A title\nalpha:,0.01,as the funder asks\ndropout,=,0.3",
    ],
)
def test_settings_above_the_header_are_taken_and_listed(solve, above):
    sizes, messages = solve(f"{above}\n{TABLE}")
    assert sizes == [25]
    assert "Taken from above the header" in messages
    assert "alpha = 0.01, dropout = " in messages
    assert "default" not in messages


def test_a_setting_fills_only_blanks_and_never_the_unknown(solve):
    assert solve(f"alpha,0.01\n{HEADER},alpha\n{ROW},0.05\n{ROW},")[0] == [15, 22]
    assert solve(f"K,30\n{TABLE}")[0] == [15]
    assert solve(f"power,0.8\n{HEADER[6:]}\n{ROW[4:]}")[0] == [15]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"All at alpha 0.01\n{TABLE}", "Row 1, above the header, mentions alpha, but was not"),
        (f"dropout,0,3\n{TABLE}", "above the header, mentions dropout"),
        (f"dropout,0.5,%\n{TABLE}", "above the header, mentions dropout"),
        (f"alpah,0.01\n{TABLE}", "above the header, mentions alpha"),
        (f"alpha,#REF!\n{TABLE}", "above the header, mentions alpha"),
        (f"{TABLE}\nalpha,0.01", 'Row 4 ("alpha") mentions alpha'),
        (f"{TABLE}Note: we expect 30% loss to follow-up", "mentions dropout"),
        (f"{HEADER},label\n{ROW},with r = 2", 'Row 2 ("with r = 2") mentions r'),
        (f"{HEADER},,alpha,0.01\n{ROW},,,", 'The header ("alpha 0.01") mentions alpha'),
        (f",{HEADER}\n0.01,{ROW}", "Not used as inputs: column 1."),
        (f"{HEADER},clusters\n{ROW},30", "but K was solved for"),
        (xlsx([NAMES, DESIGN], comment="use alpha 1%"), "A comment or text box on the sheet"),
        (ods([NAMES, DESIGN], comment="use alpha 1%"), "A comment or text box on the sheet"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "workbook",
)
def test_an_input_named_outside_its_column_is_pointed_out(solve, content, message):
    sizes, messages = solve(content)
    assert sizes[0] == 15
    assert message in messages


@each_format
def test_other_sheets_and_hidden_cells_are_pointed_out(solve, write):
    table = [NAMES, DESIGN, DESIGN]
    sizes, messages = solve(write([["alpha", 0.01]], table, table, hidden_row=2, hidden_column=1))
    assert sizes == [15, 15]
    assert 'The sheet "Sheet1" mentions alpha' in messages
    assert 'Only the sheet "Sheet2" was read; "Sheet3"' in messages
    assert "Hidden rows were read like the others: 3." in messages
    assert "Hidden columns were read like the others: m." in messages


def test_a_title_or_label_that_sets_nothing_gets_no_notice(solve):
    assert solve(f"Designs for K and m, 2026\n{HEADER},label\n{ROW},plan 2 (m)") == ([15], "")


@pytest.mark.parametrize(
    "content",
    [TURNED, TURNED.replace(",", ";").replace(".", ","), TURNED.partition("\n")[2]],
    ids=["commas", "semicolons", "no labels"],
)
def test_each_column_may_be_a_design(solve, content):
    sizes, messages = solve(content)
    assert sizes == [15, 13]
    assert "Each column was read as one design" in messages


@pytest.mark.parametrize("name", ['"1" ', '"first one" ', ""])
def test_rs_default_table_is_read(solve, name):
    header = " ".join(f'"{name}"' for name in NAMES)
    assert solve(f"{header}\n{name}{ROW.replace(',', ' ')}\n") == ([15], "")


def test_a_gap_between_spaces_is_not_guessed(solve):
    content = f"{HEADER},alpha,dropout\n{ROW},0.05,0\n{ROW},,0.3".replace(",", " ")
    assert solve(content)[0] == [15, 0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TABLE.replace(",m,", ",nclusters,"), "looks like K (clusters per arm, not in total"),
        (TABLE.replace(",m,", ",Number of clusters,"), "looks like K"),
        (f"{TABLE}\n{TABLE.replace('rho01,rho02', 'rho02,rho01')}", "Row 4 starts a second table"),
        (f"alpha,0.01\nalpha,0.05\n{TABLE}", "alpha is set twice"),
        (TURNED.replace("beta1,0.3", "beta1,0,3"), "Row 4 has 4 cells and most have 3"),
        (f"{TURNED}alpha,0.01", "Row 12 has 2 cells and most have 3"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_file_that_could_be_misread_is_refused(batch, content, message):
    code, _, messages = batch(content)
    assert code == 2
    assert message in messages


def labels_written(batch, content):
    _, output, messages = batch(content, "out.xlsx")
    sheet = openpyxl.load_workbook(io.BytesIO(output.read_bytes())).active
    return [cell.value for cell in sheet["A"][1:]], messages


def test_text_that_is_no_input_comes_out_as_it_went_in(batch):
    labels = ["1.1", "1.10", "007", "1.0", "-0", "1e3", "0.00001", "123456789012345"]
    content = "\n".join([f"label,{HEADER}", *(f"{label},{ROW}" for label in labels)])
    assert labels_written(batch, content)[0] == [1.1, *labels[1:]]
    assert pd.read_csv(batch(content)[1], dtype=str)["label"].tolist() == labels
    typed = xlsx([["label", *NAMES], ["15", *DESIGN], [15, *DESIGN]])
    assert labels_written(batch, typed)[0] == ["15", 15]


def test_text_too_long_for_excel_is_cut_with_a_word(batch):
    (label,), messages = labels_written(batch, f"label,{HEADER}\n{'x' * 40_000},{ROW}")
    assert len(label) == 32_767
    assert label.endswith("[cut here: a cell holds no more]")
    assert "over 32,767 characters" in messages
