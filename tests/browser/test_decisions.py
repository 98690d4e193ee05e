import re

import pytest
from browsing import settle, visit
from playwright.sync_api import expect
from support.station import SOUND, WORN, YOUNG, add_reading, add_seasons, add_trains

from wearline.services.workspace import utc_today


@pytest.fixture
def station(workspace):
    """With no costs yet, and on the server's today."""
    workspace.today = utc_today
    add_trains(workspace)
    add_seasons(workspace)
    return workspace


def download(page, id):
    with page.expect_download() as started:
        page.click(id)
    return started.value


def test_the_tour_leads_from_fleet_through_the_motor_and_the_winter_to_the_plan(page, demo_server):
    visit(page, demo_server.url)
    page.get_by_role("link", name="Take the 3-minute tour").click()
    tour, answer = page.get_by_role("region", name="Guided tour"), page.locator(".answer-main")
    for step, title in enumerate(("Fleet", "Degradation", "Seasons", "Plan"), 1):
        expect(tour).to_contain_text(f"{step} of 4.")
        expect(page.locator("h1")).to_have_text(title)
        expect(answer).to_contain_text("Motor 3")
        if title == "Seasons":
            risk = re.search(r" is (\d+ %)\.", tour.inner_text())[1]
            expect(answer).to_contain_text(risk)
        tour.get_by_role("link", name="Next" if step < 4 else "End the tour").click()
    expect(tour).to_have_count(0)
    expect(answer).to_contain_text(f"goes from {risk} to")


def test_an_operator_s_advisories_outlive_a_restart(page, station, empty_server):
    visit(page, empty_server.url)
    panel, dialog = page.locator("#advisories"), page.get_by_role("dialog")
    page.get_by_role("button", name=f"Acknowledge: {WORN}, High risk").click()
    expect(panel).to_contain_text("1 acknowledged")

    add_reading(station, SOUND, 2.4)
    page.get_by_role("button", name=f"Details: {SOUND}, Forecast earlier").click()
    page.click("#advisories-close")
    expect(page.locator("#message")).to_contain_text("Write in the note why")
    page.fill("#advisories-note", "<i>Wrong gauge</i>")
    page.click("#advisories-close")
    expect(panel).not_to_contain_text("Forecast earlier")

    page.goto("about:blank")
    empty_server.restart()
    visit(page, empty_server.url)
    expect(panel.get_by_role("listitem").filter(has_text=WORN)).to_contain_text("Acknowledged")
    expect(panel).not_to_contain_text("Forecast earlier")
    panel.get_by_role("button", name="History and rules").click()
    dialog.get_by_text("<i>Wrong gauge</i>").click()
    expect(dialog.locator(".steps")).to_contain_text("Closed by")
    dialog.get_by_role("link", name="See the evidence").click()
    expect(page.locator("h1")).to_have_text("Remaining life")
    expect(page.locator(".answer-main")).to_contain_text(SOUND)


def test_a_manager_enters_costs_edits_the_plan_and_reads_the_report_with_no_server(
    page, station, empty_server, tmp_path
):
    visit(page, f"{empty_server.url}plan")
    answer, jobs = page.locator(".answer-main"), page.locator("#plan-jobs")
    expect(page.locator("#page")).to_contain_text("The plan needs costs")
    page.fill("#plan-shortfall", "2000")
    costs = {"Cost of an overhaul": 20_000, "Days it takes": 14, "Cost of a failure": 50_000}
    for name, value in (costs | {"Mean days to repair": 40}).items():
        page.get_by_label(f"Pump: {name}").fill(str(value))
    page.click("#plan-save-costs")
    expect(answer).to_contain_text(f"Overhaul {WORN} in")
    settle(page)
    recommended = answer.inner_text()

    bar = page.locator("#plan-gantt .bars .point").first
    bar.hover(force=True)
    expect(page.locator("#plan-gantt .hovertext")).to_contain_text(WORN)
    bar.click(force=True, delay=100)
    expect(page.locator("#plan-start")).not_to_have_value("")
    page.click("#plan-drop")
    expect(answer).to_contain_text("stays at")
    expect(page.locator("#plan-summary")).to_contain_text("Planned afresh")
    page.click("#plan-afresh")
    expect(answer).to_have_text(recommended)

    page.fill("#plan-budget", "0")
    expect(answer).to_contain_text("A budget of zero buys no overhaul")
    page.fill("#plan-budget", "")
    expect(answer).to_have_text(recommended)
    page.select_option("#plan-job", label=f"New job: {YOUNG}")
    page.fill("#plan-start", str(utc_today()))
    page.click("#plan-move")
    expect(jobs.get_by_role("row").filter(has_text="Pinned")).to_contain_text(YOUNG)
    page.click("#plan-save")
    expect(page.locator("#plan-status")).to_have_text("Saved")
    visit(page, f"{empty_server.url}plan")
    expect(page.locator("#plan-status")).to_have_text("Saved")
    assert page.locator("#page b").count() == 0

    assert download(page, "#plan-xlsx").path().read_bytes().startswith(b"PK")
    assert f"SUMMARY:Overhaul {WORN}" in download(page, "#plan-ics").path().read_text()
    download(page, "#plan-report").save_as(tmp_path / "report.html")
    sentence = answer.inner_text()
    page.goto("about:blank")
    empty_server.stop()
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "report.html").as_uri())
    assert page.problems.pop() == f"request: {page.url}" and requests == [page.url]
    expect(page.locator(".summary")).to_contain_text(sentence)
    expect(page.locator("svg").last).to_contain_text(WORN)
    expect(page.locator("main")).to_contain_text("The saved plan has")
    assert page.locator("b").count() == 0
