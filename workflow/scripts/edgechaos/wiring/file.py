"""A file that is being read."""

import re
from dataclasses import dataclass
from functools import cached_property

from edgechaos.config.wiring_file import Options
from edgechaos.wiring.table import Row, Table, read_table


@dataclass
class File:
    text: str
    suffix: str  # in lower case, and without that of any compression
    options: Options

    @cached_property
    def table(self) -> Table:
        return read_table(self.text)

    def says_undirected(self, above: list[Row], notes: list[str]) -> bool:
        """Do these comments or titles say that the links have no direction?"""
        if self.options.undirected is not None:
            return False
        word = r"(un|non)-?directed"
        denial = rf"\b(not|no|never)( an?)? {word}|{word}\W+(false|no|0)\b"
        claim = rf"\b{word}\b|\bnot directed|\bdirected\W+(false|no|0)\b|^sym\s"  # sym is KONECT's
        texts = {row.line: re.sub(denial, "directed", row.text.lower()) for row in above}
        lines = [line for line, text in texts.items() if re.search(claim, text)]
        if not lines:
            return False
        if any(re.search(r"\bdirected\b", re.sub(claim, "", text)) for text in texts.values()):
            raise ValueError(
                f"line {lines[0]} speaks of undirected links, and the file of directed ones too; "
                "set `undirected: true` or `undirected: false`"
            )
        notes.append(
            f"line {lines[0]} says that the network is undirected; `undirected: false` overrules it"
        )
        return True
