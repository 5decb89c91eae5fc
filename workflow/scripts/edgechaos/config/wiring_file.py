"""An entry of `wirings`: a network file, and how to read it."""

from typing import Literal

from edgechaos.config.section import Section
from edgechaos.config.spelling import Folder


class WiringFile(Section):
    name: Folder
    file: str
    no_input: Literal["alone", "drop"] = "alone"
