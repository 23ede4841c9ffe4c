"""The desk, a crew's page and a rack's, together in headless Chromium."""

import pytest
from playwright.sync_api import expect

from output.test_browser import browser  # noqa: F401 (a fixture)
from service.kit import KEY, Service, until
from yardwright.provisional.host import installed
from yardwright_plugins.desk import pages

MARKUP = "<img src=x onerror=alert(1)>"
expect.set_options(timeout=60_000)


@pytest.fixture
def visit(browser):  # noqa: F811
    """Opens a link in a browser of its own. No page may raise an error, or break the content policy."""
    contexts, errors = [], []

    def visit(link, width=1366):
        contexts.append(browser.new_context(viewport={"width": width, "height": 800}, locale="en"))
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: "Content Security" in message.text and errors.append(message.text))
        page.goto(link)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert errors == []


def press(page, *names):
    """Each in the dialog that is open, if one is."""
    for name in names:
        where = page.locator("dialog").last if page.locator("dialog").count() else page
        where.get_by_role("button", name=name, exact=True).first.click()


def record(page):
    press(page, "Record")
    expect(page.locator("dialog")).to_have_count(0)


def test_a_shift_with_mishaps_a_spell_offline_and_a_restart(works, visit):
    with Service(works(), "--log", "yard.log") as service:
        first, desk = service.step(do="pick", after=[]), visit(service.address)
        desk.get_by_label("Key").fill(KEY)
        desk.keyboard.press("Enter")
        expect(desk.locator(".diagram .wagon")).to_have_count(6)
        press(desk, "More ▾", "Pages for crews and racks")
        desk.locator("dialog tr", has_text=first["engine"]).get_by_text("New QR code").click()
        crew = visit(desk.locator("dialog code").inner_text(), 390)
        desk.reload()
        expect(crew.locator(".work")).to_contain_text(first["track"])
        expect(crew.locator("body.kept")).to_be_visible()

        # With no coverage and no service, a hook is ticked off and the page is reloaded.
        crew.context.set_offline(True)
        service.kill()
        press(crew, "✓ Done")
        crew.reload()
        expect(crew.locator(".sent .waiting")).to_contain_text("Done: Hook 1")
        expect(crew.locator(".link")).to_contain_text("Out of touch")
        expect(crew.locator(".next h2")).to_contain_text("Hook 2")
        expect(desk.locator(".banner.touch")).to_contain_text("Out of touch")
        service.start()
        crew.context.set_offline(False)
        expect(crew.locator(".sent .posted")).to_have_count(1)
        expect(desk.locator(".banner.touch")).to_have_count(0)
        expect(desk.locator(".crew .held .wagon")).to_have_count(len(first["wagons"]))
        assert [(one["step"], one["by"]) for one in service.reports()] == [(first["id"], f"crew {first['engine']}")]

        press(crew, "We did something else")
        crew.get_by_label("Count").fill("9")
        record(crew)
        expect(crew.locator(".sent .refused")).to_be_visible()
        press(crew, "Seen")

        # The track of the crew's next drop fails, and a train is late.
        track = service.step(do="drop", engine=first["engine"])["track"]
        desk.get_by_role("button", name=f"Track {track}", exact=True).press("Enter")
        press(desk, "Out of use…")
        record(desk)
        desk.locator(".orders .line", has_text="T1").click()
        press(desk, "15 min later")
        expect(desk.locator(".banner.stale")).to_contain_text(f"{track} is out of use")
        expect(crew.locator(".sign.stale")).to_contain_text(f"{track} is out of use")
        press(desk, "Replan")
        expect(desk.locator(".proposal")).to_contain_text("Hooks changed")
        press(desk, "Issue")
        expect(desk.locator(".proposal")).to_contain_text("List 2 is issued")
        expect(crew.locator(".withdrawn")).to_be_visible()
        expect(crew.locator(".done")).to_be_disabled()
        press(crew, "We have list 2")
        until(lambda: first["engine"] not in service.shift()["unacknowledged"])

        # The desk ticks the rest off, as for crews that have only a radio.
        service.report(type="acknowledge")
        while steps := service.shift()["steps"]:
            seq, step = len(service.reports()), steps[0]
            expect(desk.locator("main")).to_have_attribute("data-seq", str(seq))
            if "route" in step:
                desk.locator(f".crew li[data-key={step['id']}] .tick").click()
            else:
                service.report(type="done", step=step["id"], at=step["finish"])
            until(lambda seq=seq: len(service.reports()) > seq)
        expect(crew.locator(".next")).to_have_text("Nothing more on this list.")
        press(desk, "More ▾", "Hand over", "Close the shift")
        expect(desk.locator("dialog.wide h2")).to_have_text("Hand-over: Works, shift 1")

        service.desk.delete("/api/keys/1")
        expect(crew.locator(".touch")).to_contain_text("withdrawn")


def test_the_desk_makes_each_report_and_markup_stays_text_on_every_page(service, visit):
    desk = visit(f"{service.address}/sign-in#{KEY}")
    rack = visit(service.key_for("rack", "L1")["link"], 390)
    crew = visit(service.key_for("crew", service.step(do="pick")["engine"])["link"], 390)
    expect(rack.locator(".work")).to_contain_text("load")

    desk.locator(".orders .line", has_text="D1").click()
    press(desk, "Change it…")
    desk.get_by_label("Urgent").check()
    record(desk)
    changed = {"order": "D1", "kind": "delivery", "commodity": "diesel", "wagons": "2", "services": "load"}
    assert service.reports()[-1]["rows"] == [changed | {"due": "10:00", "urgent": "yes"}]

    press(desk, "More ▾", "Upload today's workbook")
    table = f"number,track,remark\n01,P1,\n02,P1,\n03,P1,\n04,P2,\n05,P2,\n{MARKUP},P3,{MARKUP}\n"
    file = {"name": f"{MARKUP}.csv", "mimeType": "text/csv", "buffer": table.encode()}
    desk.locator("input[name=wagons]").set_input_files(file)
    press(desk, "Read it")
    expect(desk.locator("dialog.wide h2")).to_have_text(f"{MARKUP}.csv")
    press(desk, "Take it")
    expect(desk.locator(".lost")).to_contain_text("06")
    assert service.shift()["yard"]["tracks"]["P3"] == [MARKUP]
    printed = service.desk.get("/print").raise_for_status().text
    assert (printed.count("<figure"), "<img src=x" in printed) == (4, False)

    desk.keyboard.press("/")
    desk.keyboard.type("onerr")
    desk.locator(".hits .wagon").click()
    press(desk, "Defective…")
    desk.get_by_label("What is wrong").fill(MARKUP)
    record(desk)
    press(desk, "Tracks", "History")
    press(crew, "Check a track")
    crew.get_by_role("combobox").select_option("P3")
    expect(crew.locator(".rake b")).to_have_text(MARKUP)
    for page in (desk, crew, rack):
        expect(page.locator(".notes").first).to_contain_text(f"Wagon {MARKUP} is defective: {MARKUP}")
        assert page.locator("img").count() == 0
    assert "&lt;img src=x" in service.desk.get("/api/papers/history", params={"format": "html"}).text

    desk.locator(".lower").get_by_role("button", name="Undo").first.click()
    until(lambda: not service.shift()["yard"]["defects"])
    press(desk, "中文")
    expect(desk.locator(".top .primary")).to_have_text("重排")
    expect(desk.locator(".orders .notes")).not_to_contain_text("Lost")


def test_every_phrase_of_the_scripts_has_its_chinese():
    installed()
    words = pages._words("zh")
    assert len(words) > 100
    assert [english for english, chinese in words.items() if english == chinese] == []
