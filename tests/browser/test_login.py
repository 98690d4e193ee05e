import socket

from browsing import settle
from playwright.sync_api import expect
from support.plants import add_pumps

from wearline.services.admin import accounts


def test_a_viewer_logs_in_under_a_path_prefix_and_sees_no_way_to_save(
    page, serve, workspace, tmp_path
):
    add_pumps(workspace)
    accounts.add_account(workspace.view(), "vera", "viewer", "correct horse")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    url = f"http://127.0.0.1:{port}/plant/wear/"
    serve("--db", tmp_path / "plant.db", "--url", url, port=port)

    page.goto(f"{url}degradation?asset=Pump+2")
    page.get_by_label("Name").fill("vera")
    page.get_by_label("Password").fill("correct horse")
    page.get_by_role("button", name="Log in").click()
    expect(page.locator(".answer-main")).to_contain_text("Pump 2")
    page.click("#degradation-fit summary")
    expect(page.locator("#parameters")).to_be_visible()
    expect(page.locator("#degradation-save-model")).to_be_hidden()

    page.get_by_role("link", name="Fleet").click()
    settle(page)
    assert page.url == url
    page.get_by_role("button", name="Log out").click()
    expect(page.get_by_label("Password")).to_be_visible()
