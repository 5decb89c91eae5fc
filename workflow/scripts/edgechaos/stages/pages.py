"""Tables as HTML pages, for the report."""

import pandas as pd

from edgechaos import store
from edgechaos.stages.job import Job

_STYLE = """body {font: 14px sans-serif; margin: 2em} table {border-collapse: collapse}
th, td {border-bottom: 1px solid #ddd; padding: 4px 10px; text-align: left}
.holds {color: #0072b2} .fails {color: #d55e00; font-weight: bold} .undecided {color: #777}"""


def _html(heading: str, table: pd.DataFrame) -> str:
    text = table.to_html(index=False, border=0, float_format="{:.3g}".format, na_rep="–")
    for verdict in ("holds", "fails", "undecided"):
        text = text.replace(f"<td>{verdict}</td>", f'<td class="{verdict}">{verdict}</td>')
    return f"<h2>{heading}</h2>\n{text}\n"


def run(job: Job) -> None:
    claims = job.one("claims").frame().groupby("claim", sort=False)
    pages = {
        "claims": [(str(claim), rows.drop(columns="claim")) for claim, rows in claims],
        "convergence": [
            ("Convergence", job.one("convergence").frame()),
            ("Against direct sampling", job.one("cross_check").frame()),
        ],
    }
    for path in job.outputs:
        body = "".join(_html(heading, table) for heading, table in pages[path.stem])
        head = f'<!doctype html><meta charset="utf-8"><title>{path.stem}</title>'
        with store.atomic(path) as partial:
            partial.write_text(f"{head}<style>{_STYLE}</style>\n{body}", encoding="utf-8")
