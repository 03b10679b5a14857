"""Headless Chromium, for pages that are opened from files."""

import os
import shutil
from contextlib import contextmanager

import pytest

QUIET = (
    "disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
)


@contextmanager
def chromium(profile):
    """A Selenium driver. Without a browser the test is skipped, except where one is required."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (browser and (driver := shutil.which("chromedriver"))):
        give_up = pytest.fail if os.environ.get("DSIM_REQUIRE_BROWSER") else pytest.skip
        give_up("needs chromium and chromedriver on the PATH (Debian: chromium, chromium-driver)")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = browser
    flags = ["headless", "disable-sync", "disable-dev-shm-usage", *QUIET.split()]
    flags += [f"user-data-dir={profile}", "window-size=1400,1000"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("no-sandbox")  # Chromium does not start as root otherwise
    for flag in flags:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as session:
        yield session


def until(session, condition):
    """The value of a JavaScript expression, once it is true and the page has been drawn."""
    from selenium.webdriver.support.wait import WebDriverWait

    script = f"return document.body.getAttribute('aria-busy') === 'false' && ({condition})"
    return WebDriverWait(session, 120, 0.1).until(lambda _: session.execute_script(script))
