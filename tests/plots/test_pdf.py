import io
import sys

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pypdf import PdfReader

from engine import InputError
from engine.plots.saving import pdf as converter
from engine.plots.saving.pdf import svg_to_pdf

RARE, RARER = "\U00018b00", "\U00018b01"  # of the Khitan small script
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="fonts are installed as on Linux")


def svg(content):
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="200" height="50">{content}</svg>'


def text(words):
    return svg(f'<text y="20" font-family="Liberation Sans">{words}</text>')


def read(pdf):
    """The text of a PDF, and the names of its fonts."""
    [page] = PdfReader(io.BytesIO(pdf), strict=True).pages
    fonts = {font["/BaseFont"].partition("+")[2] for font in page["/Resources"]["/Font"].values()}
    return page.extract_text().replace(" ", ""), fonts


@pytest.fixture
def install(tmp_path, monkeypatch):
    """`install(family, letters)` gives the machine a font, whose own name is Installed."""
    (folder := tmp_path / "fonts").mkdir()
    (tmp_path / "fonts.conf").write_text(f"<fontconfig><dir>{folder}</dir></fontconfig>", "utf-8")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))

    def install(family, letters, outlines=True):
        pen, font, names = TTGlyphPen(None), FontBuilder(1000), [".notdef", "wedge"]
        pen.moveTo((0, 0))
        pen.lineTo((250, 700))
        pen.lineTo((500, 0))
        pen.closePath()
        font.setupGlyphOrder(names)
        font.setupCharacterMap(dict.fromkeys(map(ord, letters), "wedge"))
        font.setupGlyf(dict.fromkeys(names, pen.glyph()))
        font.setupHorizontalMetrics(dict.fromkeys(names, (600, 0)))
        font.setupHorizontalHeader(ascent=800, descent=-200)
        font.setupNameTable({"familyName": family, "styleName": "Regular", "psName": "Installed"})
        font.setupOS2()
        font.setupPost()
        if not outlines:  # as in a font of colour emoji, which holds bitmaps
            del font.font["glyf"], font.font["loca"]
        font.save(folder / f"{family}.ttf")

    return install


def test_the_symbols_of_our_charts_are_text_in_the_font_that_is_shipped():
    pdf, missing = svg_to_pdf(text("λᵢΣψ²−…&lt;b&gt;"))
    [page] = PdfReader(io.BytesIO(pdf), strict=True).pages
    assert page.mediabox[2:] == [200, 50]
    assert page.extract_text().replace(" ", "") == "λᵢΣψ²−…<b>"
    [font] = page["/Resources"]["/Font"].values()
    assert font["/BaseFont"].endswith("LiberationSans")
    assert "/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"]
    assert not missing


@on_linux
@pytest.mark.parametrize("family", ["Liberation Sans", "Arial"])
def test_no_font_of_the_machine_takes_the_place_of_the_one_that_is_shipped(install, family):
    install(family, "aλ")
    style = "font-family: Arial, 'Liberation Sans', sans-serif; font-size: 12px;"
    pdf, missing = svg_to_pdf(svg(f'<text y="20" style="{style}">a<tspan>λ</tspan></text>'))
    assert (read(pdf), missing) == (("aλ", {"LiberationSans"}), "")


@pytest.mark.parametrize("letter", [RARE, "\U0010fff0"], ids=["rare", "private"])
def test_a_letter_that_no_font_has_is_named_and_shown_as_a_square(letter):
    pdf, missing = svg_to_pdf(text(f"é{letter}"))
    assert (read(pdf), missing) == (("é□", {"LiberationSans"}), letter)


@on_linux
def test_the_machine_supplies_a_letter_even_after_one_that_no_font_has(install):
    install("Khitan", RARE)
    pdf, missing = svg_to_pdf(text(f"é{RARER}{RARE}"))
    assert (read(pdf), missing) == ((f"é□{RARE}", {"LiberationSans", "Installed"}), RARER)


@on_linux
def test_a_font_that_cannot_be_embedded_costs_only_its_own_letters(install):
    install("Khitan", RARE)
    install("Emoji", RARER, outlines=False)
    pdf, missing = svg_to_pdf(text(f"é{RARE}{RARER}"))
    assert (read(pdf), missing) == ((f"é{RARE}□", {"LiberationSans", "Installed"}), RARER)


@on_linux
def test_a_crash_with_the_fonts_of_the_machine_still_gives_a_pdf(install, monkeypatch):
    install("Khitan", RARE)
    crash = "import vl_convert; vl_convert.register_font_directory = None"
    monkeypatch.setattr(converter, "_CONVERT", crash + converter._CONVERT)
    pdf, missing = svg_to_pdf(text(f"é{RARE}"))
    assert (read(pdf), missing) == (("é□", {"LiberationSans"}), RARE)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("<svg", "not valid SVG"),
        (svg('<image href="other.png"/>'), "refers to another file"),
        ("<page/>", "could not be made"),
    ],
)
def test_what_is_not_a_whole_picture_is_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        svg_to_pdf(source)
