"""A PDF request that is very large, or that gets no answer."""

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import ROOT

pytestmark = pytest.mark.extended

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">PADDING</svg>'


@pytest.fixture
def unanswered(chromium):
    """A page with the browser's end alone. What it would send is listed in `sent`."""
    page = chromium.new_page()
    page.clock.install()
    page.evaluate(
        """async source => {
            const module = await import(`data:text/javascript,${encodeURIComponent(source)}`)
            window.sent = []
            module.default({data: {}, setStateValue: (_, request) => sent.push(request)})
        }""",
        (ROOT / "assets" / "components" / "pdf.js").read_text("utf-8"),
    )
    yield page
    page.close()


def test_a_picture_above_streamlits_limit_on_messages_becomes_a_pdf(visit, cold_server, pause_at):
    # After a deep link to a cold server, the run that follows the work gives widgets new ids.
    pause_at(1)
    app = visit("/compare?network=path:4&leaders=1&curves=swap", address=cold_server)
    expect(app.stop).to_be_visible()
    app.page.wait_for_function("() => Boolean(window.svgToPdf)")
    pause_at("inf")
    page = app.settled().page
    start = page.evaluate(
        """async svg => {
            const {file} = await svgToPdf(svg.replace('PADDING', `<!--${' '.repeat(26e6)}-->`))
            return file.slice(0, 4).text()
        }""",
        SVG,
    )
    assert start == "%PDF"


def test_a_picture_that_is_too_large_even_packed_is_refused_unsent(unanswered):
    outcome = unanswered.evaluate(
        """() => {
            const bytes = () => crypto.getRandomValues(new Uint8Array(65536))
            const noise = () => new TextDecoder().decode(bytes().map(byte => byte & 127))
            return svgToPdf(Array.from({length: 280}, noise).join(''))
        }"""
    )
    assert "takes 20 MB for a PDF. Make it smaller, or save an SVG or a PNG." in outcome["message"]
    assert unanswered.evaluate("sent") == []


def test_a_request_with_no_answer_is_given_up_and_withdrawn(unanswered):
    unanswered.evaluate("svg => { window.outcome = svgToPdf(svg) }", SVG)
    unanswered.wait_for_function("sent.length")
    unanswered.clock.fast_forward("05:01")
    assert "no PDF in 5 minutes" in unanswered.evaluate("outcome")["message"]
    assert unanswered.evaluate("sent.at(-1)") is None
