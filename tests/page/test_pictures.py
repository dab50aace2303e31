"""Reading, zooming and saving the page's pictures."""

import io
import json

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect
from reading import BUBBLE, expect_pictures, point_at, saved

SLOPE = """grid = { x = [0, 0.03], y = [0, 0.02], fine = { x = [0, 0.02] }, cells = [200, 200] }
time = { end = 1 }
boundary = { bottom = "wall" }
region = [{ fluid = "air", pressure = 1e5, density = "exp(40*x)", velocity = [0, "1e3*(y + x)"] }]
[output]
images = [
    "schlieren",
    { field = "velocity_y", mirror = "bottom", up = "x", colors = "blue-red" },
    { field = "density", scale = "log", crop = { x = [0.005, 0.025] } },
]"""
BOX = """grid = { x = [0, 1], y = [0, 1], z = [1, 2], cells = [5, 40, 40] }
time = { end = 1 }
region = [{ fluid = "air", pressure = 1e5, density = "1 + x + y + 2*z" }]
output = { images = [{ field = "density", slice = { x = 0.5 } }] }"""


def test_pointing_gives_the_position_and_the_value(shockdrop, visit, tmp_path):
    (tmp_path / "slope.toml").write_text(SLOPE)
    shockdrop("run slope.toml --out run --steps 0")
    page = visit(tmp_path / "run")
    for name, exact, tolerance in [
        ("schlieren", lambda x, y: 40, 0.03),
        ("velocity_y", lambda x, y: 1e3 * (y + np.sign(y) * x), 0.04),
        ("density", lambda x, y: np.exp(40 * x), 0.012),
    ]:
        page.locator("#field").select_option(label=name)
        expect_pictures(page, name)
        for shares in [(0.45, 0.3), (0.55, 0.7)] * 2:
            x, y, value = point_at(page, 0, *shares)
            assert value == pytest.approx(exact(x, y), rel=tolerance), (name, x, y)
            page.keyboard.press("+")
        page.keyboard.press("0")
    page.mouse.move(0, 0)
    expect(page.locator(".readout").first).to_be_empty()

    shockdrop("run sod --out tube")
    page = visit(tmp_path / "tube")
    expect_pictures(page, "density")
    # Toro's table has this density behind the shock.
    x, value = point_at(page, 0, 0.8, 0.5)
    assert 0.7 < x < 0.84 and value == pytest.approx(0.26557, rel=2e-3)


def test_a_slice_of_a_3d_run_is_read_along_its_own_axes(shockdrop, visit, tmp_path):
    (tmp_path / "box.toml").write_text(BOX)
    shockdrop("run box.toml --out run --steps 0")
    page = visit(tmp_path / "run")
    expect_pictures(page, "density")
    y, z, value = point_at(page, 0, 0.45, 0.3)
    assert value == pytest.approx(1.5 + y + 2 * z, rel=0.02)
    expect(page.locator(".readout").first).to_contain_text("z =")


def test_two_panes_show_one_place_and_a_reload_keeps_it(shockdrop, visit, tmp_path):
    shockdrop("run bubble-hot-spot --out run", *BUBBLE[::2])
    page = visit(tmp_path / "run")
    expect_pictures(page, "schlieren")
    for key in ["Home", "Shift+ArrowRight", "b", "b"]:
        page.keyboard.press(key)
    expect_pictures(page, "schlieren/00010", "temperature/00010")
    places = [(0.3, 0.3), (0.6, 0.7)]
    whole = [point_at(page, 0, *place)[:2] for place in places]
    page.mouse.dblclick(*[page.locator(".pane").first.bounding_box()[key] + 260 for key in "xy"])
    grabbed = point_at(page, 1, *places[0])[:2]
    page.mouse.down()
    point_at(page, 1, *places[1])
    page.mouse.up()
    seen = [[point_at(page, pane, *place)[:2] for place in places] for pane in [0, 1]]
    np.testing.assert_allclose(seen[0], seen[1], atol=2e-5)
    np.testing.assert_allclose(seen[1][1], grabbed, atol=2e-5)
    np.testing.assert_allclose(3 * np.diff(seen[0], axis=0), np.diff(whole, axis=0), rtol=0.02)

    picture = imread(io.BytesIO(saved(page, page.locator("#save-view"))))
    width = page.locator(".pane canvas").first.bounding_box()["width"]
    assert picture.shape[1] == pytest.approx(6 * width, abs=6)
    # The colour bar is still at the right, with the whole of its map.
    margin = picture[:, -3 * 85 :, :3].reshape(-1, 3)
    assert len(np.unique(margin[margin[:, 0] != margin[:, 2]], axis=0)) > 200

    page.reload()
    expect_pictures(page, "schlieren/00010", "temperature/00010")
    assert [point_at(page, 1, *place)[:2] for place in places] == seen[1]
    page.locator("#zoom-fit").focus()
    page.keyboard.press("Space")
    expect(page.locator("#zoom-fit")).to_have_text("1×")
    expect(page.locator("#play")).to_have_text("Play")


def test_a_resume_keeps_the_rendered_fields_and_the_whole_duration(shockdrop, visit, tmp_path):
    shockdrop("run sod --out run", "output.fields=[npz]")
    shockdrop("render run --field mach")
    summary = json.loads((tmp_path / "run/summary.json").read_text())
    assert summary["total_wall_seconds"] == summary["wall_seconds"]
    (tmp_path / "run/summary.json").write_text(json.dumps({**summary, "total_wall_seconds": 600}))
    for command in ["run run/case.toml --resume", "render run"]:
        shockdrop(command)
        page = visit(tmp_path / "run")
        expect(page.locator("#progress-text")).to_contain_text("in 10 min")
        page.locator("#beside").select_option(label="mach (rendered)")
        expect_pictures(page, "density/00004", "renders/mach/00004")


def test_pictures_without_their_copies_still_show(shockdrop, visit, tmp_path):
    shockdrop("run bubble-hot-spot --out run --steps 1", *BUBBLE)
    (tmp_path / "run/page/pictures").rename(tmp_path / "elsewhere")
    page = visit(tmp_path / "run")
    expect_pictures(page, "schlieren/00001")
    page.keyboard.press("+")
    assert point_at(page, 0, 0.5, 0.5) == []
