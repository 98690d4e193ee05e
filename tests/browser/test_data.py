import re
import shutil
from importlib.metadata import version

from browsing import settle, visit
from playwright.sync_api import expect
from support.browser_import import confirm, drop, import_file

from wearline.services.workspace import utc_today

PUMPS = "Pump wear\n\nPump;Date;Wear [mm]\n" + "".join(
    f"<b>P{pump}</b>;0{month}/0{month + 1}/2024;{month / 2 + pump * month % 3 / 20:.2f}\n"
    for pump in (1, 2)
    for month in range(1, 9)
).replace(".", ",")


def tab(page, title):
    page.get_by_role("link", name=title).click()
    expect(page.locator(".nav-link.active")).to_have_text(title)
    settle(page)


def test_public_files_reach_forecasts_that_outlast_a_restart(page, empty_server, public_data):
    visit(page, empty_server.url + "data")
    for name, limit in (("laser", 10), ("alloy-a", 1.6), ("battery", 1.4)):
        import_file(page, public_data / "wear" / f"{name}.csv", limit=limit)
    page.goto("about:blank")
    empty_server.restart()
    # Each range lies around a straight line through the asset's last readings.
    for asset, low, high in (("102.0", 4150, 4550), ("13", 0.12, 0.14), ("B0007", 170, 260)):
        page.goto(f"{empty_server.url}degradation?asset={asset}")
        sentence = page.locator(".answer-main").inner_text()
        likely = re.search(r"probably .* at ([\d,.]+) (hours|megacycles|cycles)", sentence)
        assert likely and low < float(likely[1].replace(",", "")) < high, sentence


def test_leaving_the_demo_for_a_plant_of_ones_own(page, serve, demo_file, tmp_path):
    shutil.copy(demo_file, tmp_path / f"demo-{version('wearline')}-{utc_today()}.db")
    server = serve(env={"WEARLINE_HOME": str(tmp_path)})
    visit(page, server.url + "data")
    demo = page.locator("#data-holdings").inner_text()
    expect(page.locator("#data-upload")).to_have_count(0)
    page.get_by_role("button", name="Go to my own plant").click()
    expect(page.locator("#data-holdings")).to_contain_text(re.compile(f"is empty.*{tmp_path.name}"))

    (tmp_path / "photo.csv").write_bytes(bytes(range(256)))
    drop(page, tmp_path / "photo.csv")
    expect(page.locator("#data-review")).to_contain_text("photo.csv is not a table")
    (tmp_path / "pumps.csv").write_text(PUMPS, encoding="utf-16")
    drop(page, tmp_path / "pumps.csv")
    expect(page.locator("#data-review")).to_contain_text("could be January or February")
    expect(page.locator("#data-import")).to_be_disabled()
    page.get_by_label("Order in dates").select_option("day")
    expect(page.locator("#data-review")).to_contain_text("from 1 Feb 2024 to 8 Sep 2024")
    page.get_by_label("Limit").fill("6")
    expect(page.locator("#data-picture")).to_contain_text("Limit")
    page.get_by_label("Limit").press("Enter")
    expect(page.locator("#data-holdings")).to_contain_text("2 assets and 16 readings")
    page.get_by_role("link", name="See <b>P1</b>").click()
    expect(page.get_by_text(re.compile("<b>P1</b> .* 6 mm")).first).to_be_visible()

    page.get_by_role("button", name="See the demo").click()
    expect(page.get_by_role("button", name="Open my plant")).to_be_visible()
    visit(page, server.url + "data")
    assert page.locator("#data-holdings").inner_text() == demo


def test_a_column_an_asset_and_a_log_of_renewals_lead_to_forecasts(page, empty_server, tmp_path):
    rows = "".join(f"15.06.{2020 + n};{9 - n},5;{9 - n},1\n" for n in range(5))
    (tmp_path / "walls.csv").write_text("Date;Main A;Main B\n" + rows)
    (tmp_path / "work.csv").write_text("Asset;Date;Type\nMain A;01.07.2024;Replaced\n")
    visit(page, empty_server.url + "data")
    import_file(page, tmp_path / "walls.csv", limit=2)
    expect(page.locator("#data-holdings")).to_contain_text("2 assets and 10 readings")
    import_file(page, tmp_path / "work.csv")
    expect(page.locator("#data-result")).to_contain_text("1 event")
    expect(page.locator("#data-result a")).to_have_text("See the forecasts")


def test_typing_editing_exporting_and_undoing(page, workspace, empty_server, tmp_path):
    (tmp_path / "fans.csv").write_text("fan,hours,north,south\nF1,0,1,5\nF1,100,2,6\n")
    visit(page, empty_server.url + "data")
    drop(page, tmp_path / "fans.csv")
    expect(page.locator("#data-review")).to_contain_text("Please check")
    confirm(page)
    page.get_by_role("link", name="Set the limit").click()
    page.get_by_label("Limit", exact=True).fill("9")
    page.click("#data-save-kind")
    expect(page.locator("#data-kinds")).to_contain_text("9")

    tab(page, "Type in")
    page.get_by_label("Age (hours)").first.fill("200")
    page.get_by_label("Value").fill("3,5")
    page.click("#data-save-reading")
    expect(page.locator("#data-holdings")).to_contain_text("3 readings")
    page.get_by_label("Age (hours)", exact=True).last.fill("250")
    page.click("#data-save-event")
    expect(page.locator("#data-events")).to_contain_text("Renewal")

    tab(page, "Assets")
    page.locator("#data-assets").get_by_text("F1").click()
    expect(page.locator("#data-asset-editor h2")).to_have_text("F1")
    page.get_by_label("Shown as").fill("Roof fan")
    page.click("#data-save-asset")
    expect(page.locator("#data-assets")).to_contain_text("Roof fan")

    tab(page, "Undo and export")
    with page.expect_download() as download:
        page.click("#data-export-readings")
    assert b"F1,north,200.0,3.5," in download.value.path().read_bytes()
    page.on("dialog", lambda dialog: dialog.accept())
    page.locator("#data-imports").get_by_text("fans.csv").click()
    settle(page)
    page.click("#data-undo")
    expect(page.locator("#data-holdings")).to_contain_text("1 reading and 1 event")
    assert workspace.view().plant.kind("Fan").limit == 9
