"""The fold "Estimate from pilot data". www/form/pilot.js shows one of its two halves at a time."""

from htmltools import Tag, tags

from ...limits import UPLOAD_BYTES
from ...ui.uploads import upload_field
from ...ui.widgets import button, hidden_input, output, progress_bar, select, state_output

# In the order of a Choice.
ROLES = {
    "pilot_column_cluster": "Cluster",
    "pilot_column_1": "Outcome 1",
    "pilot_column_2": "Outcome 2",
    "pilot_column_arm": "Arm, if any",
}
_LIMIT = f"{UPLOAD_BYTES // 2**20} MB"


def pilot_fold() -> Tag:
    return tags.details(
        tags.summary("Estimate from pilot data", id="pilot_title"),
        hidden_input("pilot_opened"),
        _before_a_file(),
        _with_a_file(),
        id="pilot",
    )


def _before_a_file() -> Tag:
    upload = upload_field(
        "pilot_upload",
        "Your pilot data",
        f"CSV, Excel, LibreOffice, SPSS, Stata or SAS, up to {_LIMIT}.",
        accept=".csv,.tsv,.txt,.xlsx,.xls,.ods,.sav,.zsav,.dta,.sas7bdat,.xpt",
        too_large=f"The file is larger than {_LIMIT}. Keep only the columns needed, or use the "
        "command above.",
        warning_id="pilot_privacy",
    )
    return tags.div(
        tags.p("Give a file with a row per person: the cluster, both outcomes and any arm."),
        tags.p(
            tags.strong("Remove names, dates and other identifiers first."),
            " The file is sent to the server that runs this page, and held in its memory until "
            "you remove it or leave. It is not kept, logged or put in a link. To keep the data on "
            "your own computer, install crt2power and run:",
            id="pilot_privacy",
        ),
        tags.pre(
            "crt2power estimate pilot.csv ",
            tags.span("--cluster clinic"),
            " ",
            tags.span("--outcomes score screened"),
            " ",
            tags.span("--arm arm"),
        ),
        upload,
        progress_bar("pilot"),
        output("pilot_problem"),
        output("pilot_sample"),
        id="pilot_start",
    )


def _with_a_file() -> Tag:
    cluster, first, second, arm = (select(name, label, {}) for name, label in ROLES.items())
    return tags.div(
        tags.div(
            output("pilot_file", tabindex="-1"),
            button("Remove the file", "event", data_event="pilot_remove"),
            class_="actions",
        ),
        tags.p("These columns are a guess. Check them.", class_="help intro"),
        tags.div(cluster, arm, first, second, class_="pair", role="group", aria_label="Columns"),
        output("pilot_estimates"),
        output("pilot_offer"),
        output("pilot_filled", role="status"),
        output("pilot_means"),
        state_output("pilot_state"),
        id="pilot_results",
        hidden=True,
    )
