import csv
import io
import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

pytestmark = pytest.mark.extended

SVG = "{http://www.w3.org/2000/svg}"


def saved(visitor, button, chart=None):
    """Press a button of the open menu, in the row of a chart if one is named. Returns the file."""
    menu = visitor.page.get_by_test_id("stPopoverBody")
    menu = menu.locator(f".st-key-save-{chart}") if chart else menu
    with visitor.page.expect_download() as download:
        menu.get_by_role("button", name=button).click()
    return download.value.path().read_bytes()


def test_a_webgl_chart_in_dark_mode_saves_as_vectors_on_white_with_its_numbers(visit, tmp_path):
    visitor = visit(
        "/?network=path:1001&leaders=1&mode=noise-free&method=greedy&bound=none", scheme="dark"
    )
    visitor.drawn("Leaders", 1)
    assert visitor.settled().chart.evaluate("chart => chart.data[0].type") == "scattergl"
    visitor.save_menu("Charts")
    files = {kind: saved(visitor, kind.upper()) for kind in ("svg", "png", "csv")}
    visitor.screenshot("save-menu")
    for kind, data in files.items():  # to look at, should the test fail
        (tmp_path / f"network.{kind}").write_bytes(data)

    svg = ElementTree.fromstring(files["svg"])
    styles = {"".join(text.itertext()): text.get("style") for text in svg.iter(f"{SVG}text")}
    for legend in ("Leaders", "Followers", "Error"):
        assert "fill: rgb(27, 39, 51)" in styles[legend]
    assert not list(svg.iter(f"{SVG}image"))
    assert sum("point" in path.get("class", "").split() for path in svg.iter(f"{SVG}path")) == 1001

    png = Image.open(io.BytesIO(files["png"]))
    assert png.info["dpi"] == pytest.approx((288, 288), abs=0.1)
    pixels = np.asarray(png.convert("RGBA"))
    assert pixels.shape[1] == 3 * int(svg.get("width").removesuffix("px"))
    assert pixels[0, 0].tolist() == [255, 255, 255, 255]
    assert (pixels == [0xEE, 0x5A, 0x36, 255]).all(axis=2).any()  # a leader's star

    rows = list(csv.DictReader(files["csv"].decode("utf-8-sig").splitlines()))
    assert [row["Label"] for row in rows if row["Series"] == "Leaders"] == ["501"]
    assert sum(float(row["Variance"]) for row in rows) == pytest.approx(500 * 501 / 2)


def test_a_study_restores_an_upload_and_its_constraints_for_a_new_visitor(visit):
    # The window holds the whole sidebar: a list that opens while it scrolls can close again.
    first = visit("/?network=path:5&leaders=2&mode=noise-free", size=(1366, 1800)).settled()
    first.upload("chain.csv", "source,target\n=1+1,b\nb,c\nc,d\nd,**x**\n")
    expect(first.network).to_have_text("chain.csv")
    first.settled().press("Particular nodes")
    for control, label in (("Required nodes", "=1+1"), ("Forbidden nodes", "d")):
        first.settled().add_to_list(control, label)
        first.drawn(control.split()[0], 1)
    # With both ends leading, the followers' resistances are 3/4, 1 and 3/4.
    expect(first.metric("J")).to_have_text("2.5")
    first.settled().save_menu("Study")
    study = saved(first, "Save this study")
    first.screenshot("download-menu")
    assert json.loads(study)["settings"]["require"] == ["=1+1"]

    second = visit("/?network=path:9").settled()
    second.save_menu("Study").locator("input[type=file]").set_input_files(
        {"name": "chain.study.json", "mimeType": "application/json", "buffer": study}
    )
    expect(second.metric("J")).to_have_text("2.5")
    assert second.drawn("Leaders", 2) == ["=1+1", "**x**"]
    assert "forbid=d" in second.page.url
    second.settled().page.get_by_role("tab", name="Code").click()
    second.sees("--require '=1+1' --forbid d")
    second.screenshot("reproduce-menu")


@pytest.mark.parametrize(
    ("path", "key", "text"),
    [
        ("/bounds?network=lattice:3x4&leaders=2", "bounds", "Objective (J)"),
        (
            "/compare?network=lattice:9x9&method=swap&compare-kind=Counts",
            "panels-chart",
            "Error",
        ),
    ],
)
def test_a_chart_saves_as_a_vector_pdf_of_the_chosen_size(visit, tmp_path, path, key, text):
    visitor = visit(path).settled()
    visitor.save_menu("Charts")
    visitor.page.get_by_role("combobox", name="Size").select_option("One column")
    (tmp_path / "chart.pdf").write_bytes(saved(visitor, "(PDF)", key))
    [page] = PdfReader(tmp_path / "chart.pdf", strict=True).pages
    assert [side * 25.4 / 72 for side in page.mediabox[2:]] == pytest.approx([85, 68], abs=0.2)
    assert text.replace(" ", "") in "".join(page.extract_text().split())
    assert not page.images
    fonts = [font["/DescendantFonts"][0] for font in page["/Resources"]["/Font"].values()]
    assert fonts
    assert all("/FontFile2" in font["/FontDescriptor"] for font in fonts)

    png = Image.open(io.BytesIO(saved(visitor, "(PNG)", key)))
    assert png.size == (2008, 1606)  # 85 and 68 mm
    assert png.info["dpi"] == pytest.approx((600, 600), abs=0.1)

    svg = ElementTree.fromstring(saved(visitor, "(SVG)", key))
    styles = {"".join(each.itertext()): each.get("style") for each in svg.iter(f"{SVG}text")}
    assert (svg.get("width"), svg.get("height")) == ("85mm", "68mm")
    unit = 85 / 25.4 * 72 / float(svg.get("viewBox").split()[2])  # in points
    size = float(re.search(r"font-size: ([\d.]+)px", styles[text])[1])
    assert size * unit == pytest.approx(8, abs=0.02)
    layers = [layer for layer in svg.iter(f"{SVG}g") if layer.get("class") == "shapelayer"]
    assert not [shape for layer in layers for shape in layer]  # no cursor line

    # Text that cannot fit is made smaller, and the menu says so.
    note = visitor.page.locator(".picture-size [role=status]")
    expect(note).to_be_empty()
    visitor.page.get_by_label("Text (pt)").fill("20")
    saved(visitor, "(SVG)", key)
    expect(note).to_contain_text("so that it all fits")


def test_a_pdf_has_one_font_and_the_menu_names_a_letter_that_it_lacks(visit):
    visitor, rare = visit("/?network=path:5&leaders=1").settled(), "\U00018b00"
    visitor.upload("chain.csv", f"source,target\na,λᵢ{rare}\nλᵢ{rare},c\n")
    expect(visitor.network).to_have_text("chain.csv")
    visitor.settled().save_menu("Charts")
    [page] = PdfReader(io.BytesIO(saved(visitor, "(PDF)"))).pages
    assert "λᵢ□" in "".join(page.extract_text().split())
    assert all("+LiberationSans" in f["/BaseFont"] for f in page["/Resources"]["/Font"].values())
    expect(visitor.page.locator(".picture-size [role=status]")).to_contain_text(f"of {rare},")
