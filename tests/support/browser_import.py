"""The Data page's import, as a user does it, for every browser test that starts from a file."""

from browsing import settle
from playwright.sync_api import expect


def drop(page, *paths):
    """On the Data page: choose the files and wait for the first one's preview."""
    page.locator("#data-upload input[type=file]").set_input_files([str(path) for path in paths])
    expect(page.locator("#data-import")).to_be_visible()
    settle(page)


def confirm(page, limit=None):
    if limit is not None:
        page.get_by_label("Limit").fill(str(limit))
    page.locator("#data-import").click()
    expect(page.locator("#data-result .answer")).to_be_visible()
    settle(page)


def import_file(page, *paths, limit=None):
    """Import one file, or several that are alike, as guessed. The page must be at /data."""
    drop(page, *paths)
    confirm(page, limit)
