"""Reading, zooming and saving the page's plots."""

import csv
import io
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect
from reading import expect_pictures, number, saved

TALL = {"viewport": {"width": 1280, "height": 1400}}


def history(folder):
    return np.genfromtxt(folder / "history.csv", delimiter=",", names=True)


def legend(plot):
    texts = plot.locator(".legend span").all_inner_texts()
    return [number(texts[0].split()[2]), *(number(text.split()[-1]) for text in texts[1:])]


def test_the_readout_reaches_a_spike_and_a_drag_zooms_in_on_it(shockdrop, visit, tmp_path):
    settings = ["time.end=0.012", "output.history_steps=5", "output.images=[]"]
    shockdrop("run underwater-charge --out run", *settings)
    rows, page = history(tmp_path / "run"), visit(tmp_path / "run", **TALL)
    plot = page.locator(".plot", has_text="at the probes")
    box, highest = plot.locator(".area").bounding_box(), 0
    for x in range(40, 90):
        page.mouse.move(box["x"] + x, box["y"] + 90)
        highest = max(highest, legend(plot)[2])
    assert highest == pytest.approx(rows["probe_gauge_pressure"].max(), rel=1e-4)
    peak = page.locator("#facts dd", has_text="gauge").inner_text().split()[-2]
    assert number(peak) == pytest.approx(rows["probe_gauge_pressure_peak"][-1], rel=1e-3)
    expect(page.locator("#plots")).to_contain_text("(m³)")

    page.mouse.move(box["x"] + 30, box["y"] + 90)
    page.mouse.down()
    page.mouse.move(box["x"] + 100, box["y"] + 90)
    page.mouse.up()
    page.reload()
    names, *table = csv.reader(io.StringIO(saved(page, plot.get_by_text("CSV")).decode()))
    assert names == ["time (s)", "probe_near_pressure (Pa)", "probe_gauge_pressure (Pa)"]
    assert 1e-3 < float(table[-1][0]) < 3e-3
    assert [float(row[2]) for row in table] == list(rows["probe_gauge_pressure"][: len(table)])

    def labels():
        figure = ElementTree.fromstring(saved(page, plot.get_by_text("SVG")))
        return [text.text for text in figure.iter("{http://www.w3.org/2000/svg}text")]

    before = labels()
    assert {"Pressure at the probes (Pa)", "t (ms)", "near", "gauge"} <= set(before)
    plot.get_by_text("log", exact=True).click()
    assert labels() != before
    assert saved(page, plot.get_by_text("PNG")).startswith(b"\x89PNG")


def test_ten_probes_a_faint_change_and_the_list_of_columns(shockdrop, visit, tmp_path):
    probes = ",".join(f"{{name='p{index}',at={0.05 + index / 10}}}" for index in range(10))
    faint = "region=[{fluid='air',pressure='1e5 + 0.01*x',temperature=300}]"
    shockdrop("run sod --out run", f"output.probes=[{probes}]", faint, "time.end=1e-4")
    page = visit(tmp_path / "run", **TALL)
    plot = page.locator(".plot", has_text="at the probes")
    expect(plot).to_contain_text("p9")
    assert len(set(legend(plot)[1:])) == 10

    count = page.locator(".plot").count()
    page.locator("#add-plot").focus()
    for key in ["ArrowDown", "ArrowDown", "ArrowDown", "ArrowUp"]:
        page.keyboard.press(key)
    expect(page.locator(".plot")).to_have_count(count)
    page.keyboard.press("Enter")
    expect(page.locator(".plot").nth(count)).to_contain_text("dt (s)")


def test_a_swipe_on_a_plot_scrolls_and_a_tap_goes_to_its_time(shockdrop, visit, tmp_path):
    shockdrop("run sod --out run")
    page = visit(tmp_path / "run", has_touch=True, viewport={"width": 400, "height": 700})
    expect_pictures(page, "density/00004")
    area = page.locator(".area").first
    area.scroll_into_view_if_needed()
    box, scrolled = area.bounding_box(), page.evaluate("scrollY")
    touches = page.context.new_cdp_session(page)
    for kind, rise in [("touchStart", 0), *(("touchMove", 15 * step) for step in range(1, 9))]:
        point = {"x": box["x"] + 100, "y": box["y"] + 120 - rise}
        touches.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    page.wait_for_function(f"scrollY > {scrolled} + 50")
    touches.send("Input.dispatchTouchEvent", {"type": "touchCancel", "touchPoints": []})
    expect(page.locator("#moment")).to_contain_text("frame 4 of 4")
    area.tap(position={"x": 60, "y": 120})
    expect_pictures(page, "density/00000")
    page.locator(".pane canvas").first.tap()
    expect(page.locator(".readout").first).to_contain_text("density = ")
