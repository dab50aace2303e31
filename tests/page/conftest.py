"""Headless Chromium, and the binary that SHOCKDROP names."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def visit(browser, request):
    """Opens a folder's page from disk. It may raise no error, and load nothing from elsewhere."""
    pages, faults = [], []

    def open_page(folder, **settings):
        page, home = browser.new_page(**settings), folder.as_uri()
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("request", lambda load: load.url.startswith(home) or faults.append(load.url))
        page.goto(f"{home}/index.html")
        pages.append(page)
        return page

    yield open_page
    for number, page in enumerate(pages):
        if folder := os.environ.get("SHOCKDROP_SCREENSHOTS"):
            page.screenshot(path=Path(folder, f"{request.node.name}-{number}.png"), full_page=True)
        page.close()
    assert faults == []


class Command:
    """Runs in a folder. Each of the `settings` is a `--set`."""

    def __init__(self, folder):
        self.folder, self.children = folder, []

    def start(self, arguments, *settings, **options):
        words = [os.environ["SHOCKDROP"], *arguments.split(), *(f"--set={s}" for s in settings)]
        child = subprocess.Popen(
            words, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options
        )
        self.children.append(child)
        return child

    def __call__(self, arguments, *settings, status=0, **options):
        child = self.start(arguments, *settings, **options)
        printed = child.communicate(timeout=600)[0].decode()
        assert child.returncode == status, printed
        return printed


@pytest.fixture
def shockdrop(tmp_path):
    command = Command(tmp_path)
    yield command
    for child in command.children:
        child.kill()
        child.wait()
