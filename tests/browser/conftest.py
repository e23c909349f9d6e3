"""A real Chromium, the built book, and JupyterLab on loopback."""

import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
PATIENCE = 180_000  # milliseconds; a notebook runs from the top on a busy machine


@pytest.fixture(scope="session")
def browser(unavailable):
    names = (os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        unavailable("no Chromium: put it on PATH or name it in CHROMIUM")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program, args=["--disable-quic"])
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def lab(browser, tmp_path_factory):
    """JupyterLab, serving an empty folder. Gives the folder and a function from file to URL."""
    folder, home = tmp_path_factory.mktemp("lab"), tmp_path_factory.mktemp("jupyter")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex()
    # Without windowing every cell is in the page, whether or not it is in view.
    settings = home / "lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    server = subprocess.Popen(
        [
            *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
            *("--ip=127.0.0.1", f"--port={port}", "--ServerApp.port_retries=0"),
            f"--IdentityProvider.token={token}",
            "--LabApp.expose_app_in_browser=True",
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            "--LabApp.extension_manager=readonly",
        ],
        cwd=folder,
        env=os.environ | {"JUPYTER_CONFIG_DIR": str(home), "JUPYTER_RUNTIME_DIR": str(home)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    address = f"http://127.0.0.1:{port}"
    try:
        _wait_for(f"{address}/api")
        yield folder, lambda name: f"{address}/lab/tree/{name}?reset&token={token}"
    finally:
        server.terminate()
        server.wait(60)


def _wait_for(url):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(240):
        try:
            return direct.open(url, timeout=10).close()
        except OSError:
            time.sleep(0.5)
    pytest.fail("JupyterLab did not start")


@pytest.fixture
def open_in_lab(browser, lab):
    """Open a copy of a notebook in JupyterLab, run every cell, and give the page."""
    folder, url_of = lab
    context = browser.new_context(viewport={"width": 1280, "height": 1000})
    context.set_default_timeout(PATIENCE)

    def open_and_run(notebook):
        shutil.copy(notebook, folder)
        page = context.new_page()
        page.goto(url_of(Path(notebook).name))
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext"
            "?.session?.kernel?.status === 'idle'"
        )
        page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
        expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0, timeout=PATIENCE)
        return page

    yield open_and_run
    context.close()


@pytest.fixture(scope="session")
def site(browser, unavailable):
    """The folder of the built book's pages."""
    folder = ROOT / "_build" / "html" / "book"
    if not (folder / "intro.html").exists():
        unavailable("the book is not built: run make book")
    return folder


@pytest.fixture
def visit(browser, site):
    """Open a page from file://. A failed or external request or a script error fails the test."""
    contexts, faults = [], []

    def refuse(route):
        faults.append(f"external request: {route.request.url}")
        route.abort()

    def note_failure(request):
        # A frame is dropped when the slider has already moved on.
        if "ERR_ABORTED" not in request.failure:
            faults.append(f"failed request: {request.url}")

    def open_page(
        name, *, width=1280, height=800, theme="light", touch=False, fragment="", typeset=False
    ):
        context = browser.new_context(
            viewport={"width": width, "height": height}, color_scheme=theme, has_touch=touch
        )
        contexts.append(context)
        context.set_default_timeout(PATIENCE)
        context.route(re.compile(r"^https?:"), refuse)
        if not typeset:  # MathJax takes most of the time that a chapter needs to open
            context.route("**/mathjax/tex-chtml.js", lambda route: route.fulfill(body=""))
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
        page.on("requestfailed", note_failure)
        page.goto((site / f"{name}.html").resolve().as_uri() + fragment)
        page.evaluate("window.MathJax?.startup?.promise")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
