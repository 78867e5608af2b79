"""Convert an SVG to a vector PDF, which embeds the font that comes with vl-convert."""

import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree.ElementTree import ParseError, tostring

from defusedxml import DefusedXmlException, ElementTree

from engine.model.errors import InputError

_TIMEOUT = 120  # seconds
_FONT = "Liberation Sans"
_TEXT_TAGS = {f"{{http://www.w3.org/2000/svg}}{name}" for name in ("text", "tspan")}
# vl-convert loads the machine's fonts before its own, and takes the first of a name. Debian's
# Liberation Sans, which has fewer letters, would win. So it starts with none of the machine's, and
# is given them afterwards. It reads these settings on Linux only.
_NO_FONTS = Path(__file__).with_name("no_fonts.conf")

# This script runs in its own process, because vl-convert holds the interpreter's lock while it
# works, which would stop the app for every visitor. It replaces two kinds of letter by □:
# - A letter that no font has, recognised by being drawn like a letter that does not exist. It
#   would end the search for fonts in the rest of its text.
# - A letter from a font that cannot be embedded, such as colour emoji. It would stop the whole
#   conversion.
_CONVERT = """
import json, sys, vl_convert
svg, letters, font, folders = json.load(sys.stdin.buffer)
for folder in folders:
    vl_convert.register_font_directory(folder)
def picture(letter, before=""):
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24"><text y="18" '
        f'font-size="16" font-family="{font}">{before}&#{ord(letter)};</text></svg>'
    )
box = letters and vl_convert.svg_to_png(picture(chr(0x10FFFD)))
def is_missing(letter):
    try:
        vl_convert.svg_to_pdf(picture(letter, "x"))  # A text with no outline at all is dropped.
    except Exception:
        return True
    return vl_convert.svg_to_png(picture(letter)) == box
missing = "".join(filter(is_missing, letters))
svg = svg.translate(dict.fromkeys(map(ord, missing), chr(0x25A1)))
sys.stdout.buffer.write(missing.encode() + b"\\n" + vl_convert.svg_to_pdf(svg))
"""


def svg_to_pdf(svg: str) -> tuple[bytes, str]:
    """Return a one-page PDF with a point for each pixel, and the letters that cannot be drawn.

    Each such letter is shown as □. The machine's fonts are used only for a text with a letter that
    Liberation Sans lacks.

    Raises:
        InputError: The SVG cannot be read, refers to other files, or takes too long.
    """
    try:
        root = ElementTree.fromstring(svg, forbid_dtd=True)
    except (ParseError, DefusedXmlException, UnicodeError) as error:
        raise InputError(f"The picture is not valid SVG ({error}). Save a PNG instead.") from None
    links = (v for part in root.iter() for name, v in part.items() if name.endswith("href"))
    if not all(link.startswith(("#", "data:image/png;base64,")) for link in links):
        raise InputError("The picture refers to another file. Save an SVG or a PNG instead.")
    for part in root.iter():
        if part.tag in _TEXT_TAGS:  # Of two declarations, the later counts.
            style = part.get("style", "").rstrip("; ")
            part.set("style", f"{style}; font-family: {_FONT}".lstrip("; "))
    letters = [letter for letter in dict.fromkeys("".join(root.itertext())) if not letter.isascii()]
    svg = tostring(root, encoding="unicode")
    try:
        try:
            return _converted(svg, letters, _font_folders())
        except subprocess.CalledProcessError:  # Some mixtures of fonts in one text crash it.
            return _converted(svg, letters, [])
    except subprocess.TimeoutExpired:
        raise InputError("The picture has too much in it for a PDF. Save a PNG instead.") from None
    except subprocess.CalledProcessError as error:
        cause = error.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(f"The PDF could not be made ({cause}). Save an SVG instead.") from None


def _converted(svg: str, letters: list[str], font_folders: list[str]) -> tuple[bytes, str]:
    done = subprocess.run(
        [sys.executable, "-P", "-c", _CONVERT],
        input=json.dumps([svg, letters, _FONT, font_folders]).encode(),
        env=os.environ | {"FONTCONFIG_FILE": str(_NO_FONTS), "RUST_BACKTRACE": "0"},
        capture_output=True,
        timeout=_TIMEOUT,
        check=True,
    )
    missing, _, pdf = done.stdout.partition(b"\n")
    return pdf, missing.decode()


def _font_folders() -> list[str]:
    """The folders in which Linux keeps fonts, by the XDG convention."""
    own = os.environ.get("XDG_DATA_HOME") or "~/.local/share"
    shared = [*os.environ.get("XDG_DATA_DIRS", "").split(":"), "/usr/local/share", "/usr/share"]
    folders = [*(f"{data}/fonts" for data in (own, *shared) if data), "~/.fonts"]
    # Unlike Path's methods, these accept a user with no home, and a folder that cannot be read.
    return list(filter(os.path.isdir, dict.fromkeys(map(os.path.expanduser, folders))))
