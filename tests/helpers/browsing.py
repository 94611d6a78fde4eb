"""What the tests in Chromium share."""

import re

from playwright.sync_api import expect

from benchmarks import lab

expect.set_options(timeout=120_000)


def pictures(widget):
    expect(widget.locator("canvas").first).to_be_visible()
    return widget.locator("canvas").evaluate_all("all => all.map(canvas => canvas.toDataURL())")


def drag_a_slider(page, widget):
    """Drag the first slider with the mouse, or else make another choice, and wait for Python's answer."""
    widget.scroll_into_view_if_needed()
    before, frame = pictures(widget), widget.get_attribute("data-frame")
    if (sliders := widget.get_by_role("slider")).count():
        left, length, y = lab.grab(page, sliders.first, 0.3)
        page.mouse.move(left + 0.87 * length, y, steps=5)
        page.mouse.up()
    else:
        widget.get_by_role("radio", checked=False).first.click()
    expect(widget).not_to_have_attribute("data-frame", frame)
    expect(widget.get_by_role("alert")).to_be_hidden()
    for _ in range(300):  # a drag may pass the value that it started from
        if pictures(widget) != before:
            return
        page.wait_for_timeout(100)
    raise AssertionError(f"The picture did not change: {widget.inner_text()}")


def card_of(page, words):
    """The card of the cell that holds these words."""
    return lab.show(page, words).locator(".ck-card")


def type_code(page, words, code, wait=True):
    """Put this in place of all the code in the cell that holds these words, and run it. Gives its card."""
    cell = lab.show(page, words)
    cell.locator(".cm-content").fill(code)
    page.keyboard.press("Control+Enter")
    if wait:
        expect(cell.locator(".jp-InputPrompt")).to_have_text(re.compile(r"\d"))
    return cell.locator(".ck-card")
