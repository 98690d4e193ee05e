from browsing import settle, visit
from playwright.sync_api import expect
from support.browser_import import import_file
from support.health_plants import FAILED, add_pumps

from wearline.models.timescale import DAY

LINE = (
    "document.querySelector('#health-timeline .js-plotly-plot').data.find((t) => t.name == 'Index')"
)


def number_box(page, slider):
    return page.locator(f"#health-{slider} input[type=number]")


def type_into(box, value):
    box.fill(str(value))
    box.press("Enter")


def point_on_timeline(page, time):
    return page.evaluate(
        """(time) => {
            const plot = document.querySelector("#health-timeline .js-plotly-plot");
            const { xaxis, yaxis } = plot._fullLayout, box = plot.getBoundingClientRect();
            const x = xaxis._offset + xaxis.l2p(1000 * time);
            return [box.left + x, box.top + yaxis._offset + yaxis.l2p(1.3)];
        }""",
        time,
    )


def test_an_engineer_drills_zooms_tunes_and_reverts(workspace, serve, page, tmp_path):
    add_pumps(workspace)
    visit(page, serve("--db", tmp_path / "plant.db").url + "health?as_of=2026-06-15")
    expect(page.locator("#health-tables")).to_contain_text("1 failure cannot be scored")
    expect(page.locator("#health-failures")).to_contain_text("<b>Seized</b>")
    page.locator("#query-asset").select_option("Pump 1")
    expect(page.locator("#health-answer")).to_contain_text("Pump 1")
    settle(page)

    page.mouse.move(*point_on_timeline(page, FAILED - 10 * DAY))
    page.mouse.down()
    page.mouse.move(*point_on_timeline(page, FAILED + 10 * DAY), steps=4)
    page.mouse.up()
    page.wait_for_function(f"() => Math.abs({LINE}.x.length - 480) < 30")
    settle(page)
    page.mouse.click(*point_on_timeline(page, FAILED - 1.5 * DAY), delay=100)
    worst = page.locator("#health-drivers .ag-row[row-index='0']")
    expect(worst).to_contain_text("very poor")
    expect(worst).to_contain_text("Bearing")

    type_into(number_box(page, "fault"), 2)
    expect(page.locator("#health-score-fp")).to_have_text("0")
    expect(page.locator("#health-auto")).not_to_be_checked()
    type_into(number_box(page, "lag"), 4)
    expect(page.locator("#health-score-mcc")).to_have_text("1.000")
    type_into(number_box(page, "warning"), 0.9)
    expect(number_box(page, "critical")).to_have_value("0.9")
    page.fill("#health-reason", "Shorter lag")
    page.click("#health-save")
    expect(page.locator("#health-answer")).to_contain_text("alarms above 2.")
    page.get_by_text("Saved changes to the thresholds").click()
    expect(page.locator("#health-changes")).to_contain_text("fault automatic → 2")
    page.click("#health-revert")
    expect(page.locator("#health-auto")).to_be_checked()
    expect(page.locator("#health-score-fn")).to_have_text("3")
    expect(page.locator("#health-score-state")).to_contain_text("In use for")

    page.click("#health-suggest")
    expect(page.locator("#health-result")).to_contain_text("only 1 failure")
    page.click("#health-try")
    expect(page.locator("#health-score-state")).to_contain_text("Only you see this")

    page.locator("#health-signals").get_by_text("Bearing").click()
    type_into(page.locator("#health-point-5"), 90)
    type_into(page.locator("#health-point-4"), 80)
    expect(page.locator("#health-signal-answer")).to_contain_text("abnormal above 80 °C")
    page.click("#health-save-signal")
    expect(page.locator("#message")).to_contain_text("Bearing is saved")
    page.go_back()
    expect(page.locator("#health-score-caught")).to_have_text("0 of 1")

    page.get_by_text("Use the index as a wear signal").click()
    page.click("#health-switch-wear")
    expect(page.get_by_role("link", name="See the remaining life")).to_be_visible()
    assert workspace.view().plant.kind("Pump").source == "health"


def test_thresholds_tuned_on_the_wind_farm_are_kept_over_a_restart(public_data, empty_server, page):
    folder = public_data / "wind-farm"
    visit(page, empty_server.url + "health")
    page.get_by_role("link", name="Import files").click()
    import_file(page, folder / "scada.parquet")
    import_file(page, folder / "failures-2016.csv", folder / "failures-2017.csv")

    generator = empty_server.url + "health?asset=T06+Generator"
    visit(page, generator)
    expect(page.locator("#health-tables")).to_contain_text("for lack of signals: T09 Generator")
    page.get_by_text("What the index is built from").click()
    page.select_option("#health-running", "Grd_Prod_Pwr_Avg")
    page.fill("#health-at-least", "80")
    page.click("#health-save-inputs")
    expect(page.locator("#health-signals")).to_contain_text("stopped or starting")
    # The logs hold nine generator failures of these four turbines; one follows a week of no rows.
    expect(page.locator("#health-score-caught")).to_contain_text("of 8")
    settle(page)

    mcc = page.locator("#health-score-mcc")
    before = mcc.inner_text()
    track = page.locator("#health-fault .dash-slider-track")
    track.click(position={"x": 0.2 * track.bounding_box()["width"], "y": 2})
    expect(mcc).not_to_have_text(before)
    settle(page)
    fault, after = number_box(page, "fault").input_value(), mcc.inner_text()
    page.fill("#health-reason", "Catch more generator failures")
    page.click("#health-save")
    expect(page.locator("#message")).to_contain_text("thresholds are saved")

    page.goto("about:blank")
    empty_server.restart()
    visit(page, generator)
    expect(number_box(page, "fault")).to_have_value(fault)
    expect(mcc).to_have_text(after)
