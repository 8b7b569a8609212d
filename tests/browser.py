"""A real browser, with no network."""

import shutil

from playwright.sync_api import expect

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "google-chrome", "chromium-browser"])), None
)
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
OFFLINE += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


def move_every_control(figure):
    """Each must change both the readout and the drawing under it. Returns how many there are."""
    readout, drawing = figure.locator("svg .concat_0_marks"), figure.locator("svg .concat_1_group")
    expect(readout).to_be_visible(timeout=60_000)
    controls = figure.locator(".vega-bind").all()
    for control in controls:
        said, drawn = readout.text_content(), drawing.inner_html()
        if (slider := control.get_by_role("slider")).count():
            slider.click(position={"x": 0.63 * slider.bounding_box()["width"], "y": 8})
        else:
            control.get_by_role("radio", checked=False).last.click()
        expect(readout).not_to_have_text(said)
        assert readout.text_content() and drawing.inner_html() != drawn
    return len(controls)
