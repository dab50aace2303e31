"""A run's page, as a user meets it."""

import csv
import os
import re
import shutil
import signal
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect
from reading import BUBBLE, expect_pictures, number

ENDLESS = ["grid.cells=[256,160]", "time.cfl=0.005", "output.every_steps=50"]


def wait_for(path):
    deadline = time.monotonic() + 60
    while not path.exists():
        assert time.monotonic() < deadline, f"{path} never appeared"
        time.sleep(0.02)


def test_a_finished_run_plays_after_it_was_zipped(shockdrop, visit, tmp_path):
    shockdrop("run bubble-hot-spot --out run", *BUBBLE)
    archive = shutil.make_archive(tmp_path / "sent", "zip", tmp_path / "run")
    shutil.rmtree(tmp_path / "run")
    shutil.unpack_archive(archive, folder := tmp_path / "für #1")
    last = len(list(folder.glob("images/pressure/*.png"))) - 1
    page = visit(folder)
    expect(page.locator("#state")).to_have_text("Done")
    expect(page.locator("#facts")).to_contain_text("CPU")
    expect(page.locator("#case")).to_contain_text("[[region]]")
    expect_pictures(page, f"schlieren/{last:05}")

    for key in ["Home", "Shift+ArrowRight", "ArrowLeft", "b", "b"]:
        page.keyboard.press(key)
    expect_pictures(page, "schlieren/00009", "pressure/00009")
    page.locator("#slider").fill("3")
    page.keyboard.press("Space")
    expect_pictures(page, f"schlieren/{last:05}", f"pressure/{last:05}")


def test_the_plots_share_the_cursor_and_show_the_historys_values(shockdrop, visit, tmp_path):
    shockdrop("run bubble-hot-spot --out run", *BUBBLE)
    with open(tmp_path / "run/history.csv") as file:
        rows = [{k: float(v) for k, v in row.items()} for row in csv.DictReader(file)]
    page = visit(tmp_path / "run", color_scheme="dark", viewport={"width": 1280, "height": 1100})
    page.locator("#add-plot").select_option("energy")
    area = page.locator(".area").first
    for x in [150, 260]:
        area.hover(position={"x": x, "y": 50})
        for plot, entry, column in [(0, 1, "pressure_max"), (-1, 1, "energy")]:
            shown = page.locator(".legend").nth(plot).locator("span").all_inner_texts()
            moment = number(shown[0].split()[2]) * 1e-6
            row = min(rows, key=lambda row, moment=moment: abs(row["time"] - moment))
            assert number(shown[entry].split()[-1]) == pytest.approx(row[column], rel=1e-4)
    area.click(position={"x": 260, "y": 50})
    chosen = number(page.locator("#moment").inner_text().split()[2]) * 1e-6
    assert abs(chosen - moment) <= 1.2e-7
    cursor = page.locator(".cursor").first.bounding_box()["x"]
    assert cursor == pytest.approx(area.bounding_box()["x"] + 260, abs=15)
    page.keyboard.press("ArrowLeft")
    assert page.locator(".cursor").first.bounding_box()["x"] < cursor - 5
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(20, 24, 28)"


def test_it_follows_a_run_through_silence_interruption_and_resuming(shockdrop, visit, tmp_path):
    child = shockdrop.start("run bubble-collapse --threads 1 --out run", *ENDLESS)
    wait_for(tmp_path / "run/page/status.jsonp")
    page = visit(tmp_path / "run")
    state = page.locator("#state")
    expect(state).to_have_text("Running")
    expect(page.locator("#progress-text")).to_contain_text(re.compile(r"\d+%.* left"))
    expect(page.locator("#moment")).to_contain_text(re.compile(r"frame ([3-9]|\d\d+) of \1"))
    page.keyboard.press("Home")
    frames = page.locator("#slider").get_attribute("max")
    expect(page.locator("#slider")).not_to_have_attribute("max", frames)
    expect_pictures(page, "schlieren/00000")

    child.send_signal(signal.SIGSTOP)
    expect(state).to_have_text("Gone silent")
    expect(visit(tmp_path / "run").locator("#state")).to_have_text("Gone silent", timeout=5000)
    child.send_signal(signal.SIGCONT)
    expect(state).to_have_text("Running")
    child.send_signal(signal.SIGINT)
    assert child.wait() == 130
    expect(state).to_have_text("Interrupted")

    child = shockdrop.start("run run/case.toml --threads 1 --resume")
    expect(state).to_have_text("Running")
    child.kill()
    child.wait()
    shockdrop("render run")
    expect(state).to_have_text("Stopped")
    shockdrop("run sod --out run --force")
    expect(state).to_have_text("Done")
    expect(page.locator("h1")).to_contain_text("Sod")
    expect_pictures(page, "density/")


def test_a_failure_and_warnings_read_on_a_narrow_screen(shockdrop, visit, tmp_path):
    shockdrop("run extreme-tube --out run", "scheme.limiters=off", "time.cfl=0.9", status=1)
    page = visit(tmp_path / "run", viewport={"width": 360, "height": 700})
    expect(page.locator("#state")).to_have_text("Failed")
    expect(page.locator("#trouble")).to_contain_text("the limiters are off")
    expect(page.locator("#warnings")).to_contain_text("CFL number of 0.9")
    page.keyboard.press("b")
    expect(page.locator(".pane:visible")).to_have_count(2)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_titles_and_names_stay_text(shockdrop, visit, tmp_path):
    title = '</script></title><img src=x onerror=alert(1)> "é" & 水 🌊 \\ \u2028<!--'
    name = '</script>,"%41#?<b>'
    settings = [f"output.images=[{{field='density',name='{name}'}}]", f"title='{title}'"]
    shockdrop("run sod --out run", f"output.probes=[{{name='{name}',at=0.6}}]", *settings)
    page = visit(tmp_path / "run")
    expect(page.locator("#state")).to_have_text("Done")
    assert page.locator("h1").text_content() == title
    expect(page.locator("#field")).to_have_text(name)
    expect(page.locator("#plots")).to_contain_text(f"{name} 0.30")
    expect_pictures(page, "00004")
    expect(page.locator("b")).to_have_count(0)


def test_with_ten_thousand_frames_it_loads_only_what_it_shows(shockdrop, visit, tmp_path):
    settings = ["grid.cells=[90,1]", "grid.y=[0,0.01]", "output.every=2e-5"]
    shockdrop("run sod --out run", *settings)
    page = visit(tmp_path / "run")
    expect_pictures(page, "schlieren/10000")
    assert page.locator("*").count() < 300
    loads = []
    page.on("request", lambda load: loads.append(load.url))
    page.evaluate("""() => {
        for (let frame = 0; frame <= 7777; frame += 7) {
            slider.value = frame;
            slider.dispatchEvent(new Event("input"));
        }
    }""")
    expect_pictures(page, "schlieren/07777")
    expect(page.locator("#moment")).to_contain_text("155.54 ms")
    expect(page.locator(".legend").first).to_contain_text("155.54 ms")
    assert len([url for url in loads if "status" not in url]) <= 3


def test_render_makes_the_page_of_an_older_run(shockdrop, visit, tmp_path):
    shockdrop("run sod --out run --steps 150", "output.every=0.03")
    page = visit(tmp_path / "run")
    expect(page.locator("#state")).to_have_text("Done")
    moment = page.locator("#moment").inner_text()
    page.goto("about:blank")
    for name in ["index.html", "checkpoint.bin"]:
        (tmp_path / "run" / name).unlink()
    shutil.rmtree(tmp_path / "run/page")
    shockdrop("render run --field mach")
    page = visit(tmp_path / "run")
    expect(page.locator("#moment")).to_have_text(moment)
    page.locator("#beside").select_option(label="mach (rendered)")
    expect_pictures(page, "images/density/", "renders/mach/00000")

    shockdrop("run sod --out run --force")
    shockdrop("render run")
    expect(page.locator("#beside")).not_to_contain_text("rendered")

    released = Path(__file__).parents[1] / "fixtures/format-1/f32"
    shutil.copytree(released, tmp_path / "released")
    shockdrop("render released")
    expect(visit(tmp_path / "released").locator(".plot").first).to_contain_text("Pressure")


def test_a_users_own_page_stays(shockdrop, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    assert "is not shockdrop's" in shockdrop("run sod --out .")
    assert "is not shockdrop's" in shockdrop("render .")
    assert (tmp_path / "index.html").read_text() == "mine"


def test_open_hands_the_page_to_the_desktop(shockdrop, tmp_path):
    opener = tmp_path / "xdg-open"
    opener.write_text(f'#!/bin/sh\ncp "$1" {tmp_path}/copy && mv {tmp_path}/copy {tmp_path}/seen\n')
    opener.chmod(0o755)
    shockdrop("run sod --out run --open", env={"PATH": f"{tmp_path}:{os.environ['PATH']}"})
    wait_for(tmp_path / "seen")
    assert (tmp_path / "seen").read_bytes() == (tmp_path / "run/index.html").read_bytes()
    assert "no browser" in shockdrop("run sod --open", env={"PATH": str(tmp_path / "run")})
