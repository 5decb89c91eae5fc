"""Many networks at once: their verdicts, corrected for their number.

The correction is Benjamini and Hochberg's, within each quantity and null. It asks for p-values
below the least that 199 rewirings can give. So a network that lies beyond all of its rewirings
gets twice as many, again and again, until one is as extreme. Such a p-value is valid wherever the
doubling stops (after Besag and Clifford, Biometrika 78, 301, 1991).
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import pandas as pd

from edgechaos.comparison.quantities import DERRIDA, Quantity, named
from edgechaos.comparison.ranking import FIRM, adjusted, corrected, is_beyond_all, p_value
from edgechaos.comparison.wording import EXPLAINERS, LISTED, null_name

if TYPE_CHECKING:
    from edgechaos.comparison.chance import Comparison

DOUBLINGS = 4


def with_more_rewirings(
    tables: Mapping[str, pd.DataFrame], comparisons: Sequence["Comparison"]
) -> pd.DataFrame:
    """Return the corrected table. ``comparisons`` are in the order of the tables' ``file``."""
    table, rewirings = tables["wirings"], tables["rewirings"]
    of_file = dict(zip(table.file.unique(), comparisons, strict=True))
    further, quantities = table[["p_value", "rewirings"]].copy(), named(table.quantity)
    first_count = 1 + comparisons[0].question.budget.rewirings
    counts = dict.fromkeys(table.index, first_count)  # of the wiring and its nulls
    least = p_value(0, first_count * 2**DOUBLINGS - 1)
    measured: dict[tuple[str, str, tuple[Quantity, ...]], pd.DataFrame] = {}
    for _ in range(DOUBLINGS):
        is_open = is_beyond_all(further.p_value, further.rewirings) & (table.p_value <= FIRM)
        could_be_firm = adjusted(table, further.p_value.mask(is_open, least)) <= FIRM
        is_open &= could_be_firm & (adjusted(table, further.p_value) > FIRM)
        for row in table[is_open].itertuples():
            comparison, quantity = of_file[row.file], quantities[row.quantity]
            wanted = comparison.nulls.needed_for(quantity)
            own = rewirings[(rewirings.file == row.file) & (rewirings.keep == row.keep)]
            key = row.file, row.keep, wanted
            nulls = measured.get(key, own.head(first_count))  # the rest are at other gains
            counts[row.Index] *= 2
            if len(nulls) < counts[row.Index]:
                more = comparison.rows(row.keep, wanted, range(len(nulls), 2 * len(nulls)))
                nulls = pd.concat([nulls, pd.DataFrame(more).assign(member=-1)], ignore_index=True)
            measured[key] = nulls
            ranking = comparison.rank(nulls.head(counts[row.Index]), [quantity])[quantity]
            further.loc[row.Index, "p_value"] = ranking.p_value
            further.loc[row.Index, "rewirings"] = len(ranking.null)
    return corrected(table, further)


def verdicts(table: pd.DataFrame) -> Iterator[str]:
    """Sum up the corrected verdicts on many networks."""
    count, quantities = table.wiring.nunique(), named(table.quantity)
    yield f"Verdicts on {count} network{'s' * (count != 1)}, corrected for that number:"
    for (keep, name), rows in table.groupby(["keep", "quantity"], sort=False):
        is_firm = rows.verdict.isin(["higher", "lower"])
        if name == DERRIDA.name and keep != "wiring" and not is_firm.any():
            continue  # only with constants can a rewiring change it
        quantity, parts = quantities[name], []
        for side in ("lower", "higher"):
            if own := list(rows.wiring[rows.verdict_corrected == side]):
                some = ", ".join(own[:3]) + (", …" if len(own) > 3 else "")
                parts.append(f"{len(own)} {quantity.finding(side)} ({some})")
        counts = rows.verdict_corrected.value_counts()
        if "undecided" in counts:
            lost = int((rows.verdict != rows.verdict_corrected).sum())
            alone = f", of which {lost} would have a verdict alone" if lost else ""
            parts.append(f"{counts['undecided']} undecided{alone}")
        if "unmeasured" in counts:
            parts.append(f"{counts['unmeasured']} unmeasured")
        below, above = (rows["rank"] < 0.5).sum(), (rows["rank"] > 0.5).sum()
        parts.append(f"{below} lie below their median null and {above} above")
        yield f"  {quantity.words}, against {null_name(keep, quantity)}: {'; '.join(parts)}."
    firm = table[table.verdict_corrected.isin(["higher", "lower"])]
    for by, rows in firm[firm.explained_by != "untested"].groupby("explained_by"):
        who = "No rung explains" if by == "none" else f"{EXPLAINERS[by].capitalize()} explain"
        names = list(rows.wiring.unique())
        some = ", ".join(names[:LISTED]) + (", …" if len(names) > LISTED else "")
        yield f"{who} verdicts on {len(names)}: {some}."
    lost = table[table.verdict != table.verdict_corrected]
    if limited := int(is_beyond_all(lost.p_uncorrected, lost.rewirings_corrected).sum()):
        yield (
            f"In {limited} of the undecided cases the network lies beyond all its nulls, which are "
            f"too few for a verdict among {count}. More `rewirings` may settle those."
        )


def in_brief(cautions: Sequence[str]) -> list[str]:
    """Shorten the cautions of many networks to the first few."""
    rest = len(cautions) - LISTED
    more = f"{rest} more such notes are in the record of the tables, which `load_run` shows."
    return [*cautions[:LISTED], more] if rest > 1 else list(cautions)
