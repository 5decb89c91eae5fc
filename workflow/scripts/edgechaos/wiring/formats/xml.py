"""What the XML formats share."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element


def parse(text: str, format: str) -> Element:
    declared = re.match(r"\s*<\?xml.*?\?>", text, re.DOTALL)
    if declared:  # it is decoded already; the lines keep their numbers
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise ValueError(f"not valid {format}: {error}") from None


def local(name: str) -> str:
    """A tag or an attribute's name, without its namespace."""
    return name.rpartition("}")[2]
