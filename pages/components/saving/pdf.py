"""The server's end of Save as PDF: the browser sends the SVG that it drew, and gets a PDF."""

import zlib
from base64 import b64decode, b64encode
from uuid import uuid4

import streamlit as st

from engine import InputError
from engine.model.wording import first_of
from engine.plots.saving.pdf import svg_to_pdf
from pages.components.navigation import ROOT

_SCRIPT = (ROOT / "assets" / "components" / "pdf.js").read_text(encoding="utf-8")
_KEY, _ANSWER = "pdf", "pdf-answer"
_MOST_NAMED = 30  # letters
_MOST_BYTES = 200_000_000  # of SVG, once it is unpacked


@st.fragment
def pdf_service() -> None:
    """Answer the browser's request for a PDF, if any. It shows nothing, and reruns only itself."""
    request = st.session_state.get(_KEY, {}).get("request")
    answer = st.session_state.pop(_ANSWER, None)
    if request:
        if not answer or answer["id"] != request["id"]:
            answer = {"id": request["id"], **_converted(request["packed"])}
        st.session_state[_ANSWER] = answer
    mount = st.components.v2.component("pdf", js=_SCRIPT)
    # The component's id can change, as after a deep link to a cold server. Only new data makes
    # Streamlit call the script again, which would otherwise go on sending to the old id.
    data = {"answer": answer if request else None, "run": uuid4().hex}
    mount(key=_KEY, data=data, on_request_change=lambda: None)


def _unpacked(packed: str) -> str:
    """The SVG, which the browser sends deflated and in base 64."""
    unpacker = zlib.decompressobj()
    try:
        svg = unpacker.decompress(b64decode(packed), _MOST_BYTES)
        if unpacker.eof:
            return svg.decode()
    except (ValueError, zlib.error):
        svg = b""
    if len(svg) == _MOST_BYTES:
        raise InputError("The picture has too much in it for a PDF. Save a PNG instead.")
    raise InputError("The picture did not arrive whole. Reload the page, and try again.")


def _converted(packed: str) -> dict[str, str]:
    try:
        pdf, missing = svg_to_pdf(_unpacked(packed))
    except InputError as error:
        return {"pdf": "", "message": f"Not saved. {error}"}
    names = [letter if letter.isprintable() else f"U+{ord(letter):04X}" for letter in missing]
    message = (
        f"The PDF shows □ in place of {first_of(names, _MOST_NAMED)}, as the server has no font "
        f"for {'it' if len(names) == 1 else 'them'} that a PDF can hold. Install one there, or "
        "save an SVG or a PNG."
    )
    return {"pdf": b64encode(pdf).decode(), "message": message if missing else ""}
