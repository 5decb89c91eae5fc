"""Writes the claims and the convergence as HTML tables, for the report."""

from typing import Any

from edgechaos.pipeline.job import Job
from edgechaos.pipeline.stage import Stage
from edgechaos.storage import store
from edgechaos.storage.atomic import atomic

_STYLE = """body {font: 14px sans-serif; margin: 2em} table {border-collapse: collapse}
th, td {border-bottom: 1px solid #ddd; padding: 4px 10px; text-align: left}
.holds {color: #0072b2} .fails {color: #d55e00; font-weight: bold} .undecided {color: #777}"""


def _html(heading: str, table: Any) -> str:
    text = table.to_html(index=False, border=0, float_format="{:.3g}".format, na_rep="–")
    for verdict in ("holds", "fails", "undecided"):
        text = text.replace(f"<td>{verdict}</td>", f'<td class="{verdict}">{verdict}</td>')
    return f"<h2>{heading}</h2>\n{text}\n"


class HtmlTables(Stage):
    name = "pages"
    about = "sizes"
    reads = ("claims", "convergence", "cross_check")
    writes = ("claims", "convergence")
    place = ("{kind}.html",)

    def run(self, job: Job) -> None:
        claims = job.table("claims").groupby("claim", sort=False)
        pages = {
            "claims": [(str(claim), rows.drop(columns="claim")) for claim, rows in claims],
            "convergence": [
                ("Convergence", job.table("convergence")),
                ("Against a second method", job.table("cross_check")),
            ],
        }
        for path in job.outputs:
            body = "".join(_html(heading, table) for heading, table in pages[path.stem])
            head = f'<!doctype html><meta charset="utf-8"><title>{path.stem}</title>'
            head += f"<!-- {store.record_as_text(job.provenance)} -->"
            with atomic(path) as partial:
                partial.write_text(f"{head}<style>{_STYLE}</style>\n{body}", encoding="utf-8")
