"""Finds installed fonts for names that the usual one cannot draw, such as Chinese ones."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text


def _covered(letters: set[str], path: str) -> set[str]:
    with suppress(OSError, RuntimeError):  # a font may be damaged, or gone
        font = font_manager.get_font(path)
        return {letter for letter in letters if font.get_char_index(ord(letter))}
    return set()


@contextmanager
def any_script(figure: Figure) -> Iterator[None]:
    """Let the figure be drawn with further fonts, and warn once of letters that none has."""
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    missing = {letter for text in texts for letter in text.get_text() if not letter.isspace()}
    missing -= _covered(missing, font_manager.findfont(font_manager.FontProperties()))
    families = []
    for font in sorted(font_manager.fontManager.ttflist, key=lambda x: x.name) if missing else ():
        is_usable = font.style == "normal" and not font.name.startswith("Last Resort")
        if missing and is_usable and (found := _covered(missing, font.fname)):
            families.append(font.name)
            missing -= found
    for text in texts if families else ():
        text.set_fontfamily([*text.get_fontfamily(), *families])
    if missing:
        warnings.warn(
            f"no installed font has {''.join(sorted(missing)[:8])}, so the figure shows boxes. "
            "Install one that does, such as Noto Sans CJK, and delete matplotlib's cache of fonts",
            stacklevel=1,
        )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield
