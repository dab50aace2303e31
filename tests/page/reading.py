"""What the tests read from a page."""

import re

from playwright.sync_api import expect

BUBBLE = ["grid.cells=[128,80]", "output.images=[schlieren,pressure]", "output.every=2e-7"]


def expect_pictures(page, *paths):
    for pane, path in enumerate(paths):
        canvas = page.locator(".pane canvas").nth(pane)
        expect(canvas).to_have_attribute("data-picture", re.compile(re.escape(path)))
        expect(canvas).to_be_visible()


def number(text):
    return float(text.replace("−", "-"))


def point_at(page, pane, x, y):
    """Points at shares of a pane's width and height, and gives the numbers in its readout."""
    box = page.locator(".pane canvas").nth(pane).bounding_box()
    page.mouse.move(box["x"] + round(x * box["width"]), box["y"] + round(y * box["height"]))
    text = page.locator(".readout").nth(pane).inner_text()
    return [number(word) for word in re.findall(r"[=≤≥] (\S+)", text)]


def saved(page, button):
    """The bytes of the file that a click saves."""
    with page.expect_download() as download:
        button.click()
    return download.value.path().read_bytes()
