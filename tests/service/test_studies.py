"""The desk's tabs for risk and for the review."""

from playwright.sync_api import expect

from log.kit import QUICK, WORKS, work, write_case
from output.test_browser import browser  # noqa: F401 (a fixture)
from service.kit import KEY, Service
from service.test_pages import press, visit  # noqa: F401 (a fixture)
from yardwright_plugins.log import Log


def test_the_desk_shows_the_risk_and_a_review_of_chosen_days(tmp_path, visit):  # noqa: F811
    case = write_case(tmp_path / "case", station_yaml=WORKS["station.yaml"] + "spread: {service: 0.3, work: 0.2}\n")
    with Log.open(case, tmp_path / "yard.log", clock="reports", **QUICK) as log:
        work(log, until=lambda step: step.get("running"))
    with Service(tmp_path, "--log", "yard.log") as service:
        desk = visit(service.address)
        desk.get_by_label("Key").fill(KEY)
        desk.keyboard.press("Enter")
        press(desk, "Risk")
        expect(desk.locator("[data-table=risk] tbody")).to_contain_text("D1")
        press(desk, "Review")
        expect(desk.locator("[data-table=use] meter").first).to_be_visible()
        press(desk, "Choose days")
        desk.get_by_role("textbox", name="From").fill("5")
        press(desk, "Review")
        expect(desk.locator(".lower")).to_contain_text("nothing to review")
