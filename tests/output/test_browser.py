"""The HTML report in headless Chromium, on screen and on paper."""

import os
import re
import shutil

import pytest

from output.sample import run, written


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not chromium:
        in_ci = os.environ.get("CI", "").lower() == "true"
        (pytest.fail if in_ci else pytest.skip)("the browser tests need Chromium, and there is none on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def show(browser, tmp_path):
    """Opens the sample's report. The page must raise no error, and ask for nothing but itself."""
    page, errors, requests = browser.new_page(offline=True, reduced_motion="reduce"), [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: errors.append(message.text))
    page.on("request", lambda request: requests.append(request.url))

    def opened(*options, **names):
        page.goto(written(tmp_path, "html", *options, **names).as_uri())
        return page

    yield opened
    page.close()
    assert (errors, len(requests)) == ([], 1)


def step(page):
    return int(page.get_attribute("#replay", "data-step"))


def standing(page):
    """What the picture shows on each track, from left to right."""
    return page.evaluate(
        """() => Object.fromEntries([...document.querySelectorAll('#diagram .track')].map((track) => {
            const bed = track.querySelector('rect').getBoundingClientRect();
            const wagons = [...document.querySelectorAll('#wagons g:not(.away)')]
              .map((g) => [g.getBoundingClientRect(), g.querySelector('text').textContent])
              .filter(([b]) => b.left > bed.left && b.right < bed.right && b.top > bed.top && b.bottom < bed.bottom)
              .sort(([a], [b]) => a.left - b.left);
            return [track.querySelector('text').textContent, wagons.map(([, number]) => number).join(' ')];
        }))"""
    )


def test_the_keyboard_steps_through_the_plan(show):
    page = show()
    assert standing(page) == {"M1": "", "P1": "0611 0612 0613 0614", "L1": ""}
    page.keyboard.press("ArrowRight")
    assert page.inner_text("#caption") == "Hook 1 of 3: pick 3 from P1"
    assert page.locator("#held span").all_inner_texts() == ["0611", "0612", "0613"]
    page.keyboard.press("ArrowRight")
    assert standing(page) == {"M1": "0612 0613", "P1": "0614", "L1": ""}
    page.keyboard.press("End")
    assert (standing(page), page.inner_text("#clock")) == ({"M1": "", "P1": "0614", "L1": "0611"}, "08:12")
    for key, reached in [("ArrowRight", 4), ("ArrowLeft", 3), ("Home", 0), ("ArrowLeft", 0)]:
        page.keyboard.press(key)
        assert step(page) == reached


def test_buttons_and_the_timeline_move_the_replay(show):
    page = show()
    for button, reached in [("next", 1), ("last", 4), ("back", 3), ("first", 0)]:
        page.click(f"#{button}")
        assert step(page) == reached
    box = page.locator("#scrub").bounding_box()
    page.mouse.click(box["x"] + box["width"] / 3, box["y"] + box["height"] / 2)
    assert step(page) == 1
    page.keyboard.press("ArrowRight")
    assert step(page) == 2


def test_space_plays_and_pauses_and_the_wagons_arrive(show):
    page = show()
    page.emulate_media(reduced_motion="no-preference")
    page.keyboard.press("Space")
    page.keyboard.press("Space")
    assert page.inner_text("#play") == "Play"
    page.select_option("#speed", "4")
    page.click("#play")
    page.wait_for_selector("#replay[data-step='4'] #wagons g:first-child:not(.away)")
    page.evaluate("() => Promise.all(document.getAnimations().map((animation) => animation.finished))")
    assert (page.inner_text("#play"), standing(page)["L1"]) == ("Play", "0611")


def test_wagons_are_coloured_by_order_or_destination(show):
    page = show()
    bound, first, second, other = page.eval_on_selector_all(
        "#wagons rect", "r => r.map(e => getComputedStyle(e).stroke)"
    )
    assert first == second
    assert len({bound, first, other}) == 3
    assert page.locator("#legend button").all_inner_texts() == ["D1", "→ L1"]


def test_users_text_stays_text(show):
    odd = "</script><!--<img src=x>\"'{{1}}"
    page = show(name=odd, track=odd, number=odd, cargo=odd, order=odd)
    page.keyboard.press("ArrowRight")
    assert page.title() == odd
    assert page.inner_text("#caption") == f"Hook 1 of 3: pick 3 from {odd}"
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


@pytest.mark.parametrize("names", [{}, {"track": "第一存车线北段", "order": "a long name " * 9, "name": "works " * 30}])
def test_the_notice_prints_on_a4_with_nothing_running_off(show, names):
    page = show("--lang", "zh", "--table", "hooks", idle=30, **names)
    forms = page.locator(".form").count()
    assert page.locator(".form h2").first.inner_text().startswith("调车作业通知单")
    assert [n for n in page.locator(".form td:first-child").all_inner_texts() if n] == [str(n) for n in range(1, 64)]
    assert page.eval_on_selector_all(".form, .form td", "all => all.every(e => e.scrollWidth <= e.clientWidth)")
    pdf = page.pdf(prefer_css_page_size=True)
    assert re.findall(rb"/MediaBox \[0 0 (59[45])[\d.]* (84[12])", pdf)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == forms >= 2


def test_a_shift_shows_every_engine_and_a_time_chart(browser, tmp_path):
    from click.testing import CliRunner

    from desk.test_shift import NORTH, SHIFT, SOUTH
    from yardwright.cli.main import cli

    for name, text in SHIFT.items():
        (tmp_path / name).write_text(text, "utf-8")
    line = ["check", str(tmp_path), f"north: {NORTH} south: {SOUTH}", "--out", str(tmp_path / "plan.html")]
    assert CliRunner().invoke(cli, line).exit_code == 0
    page = browser.new_page(offline=True, reduced_motion="reduce")
    page.goto((tmp_path / "plan.html").as_uri())
    assert page.locator("#lanes .lane > b").all_inner_texts()[:4] == ["north", "south", "W1", "S1"]
    clocks, loaded = [], []
    while not clocks or clocks[-1] != "09:33":
        page.keyboard.press("ArrowRight")
        clocks.append(page.inner_text("#clock"))
        loaded.append(page.locator("#wagons .loaded").count())
        if len(clocks) == 2:
            assert [" ".join(s.split()) for s in page.locator(".string").all_inner_texts()] == [
                "north 01 02",
                "south 04",
            ]
        assert len(clocks) < 30
    assert clocks == sorted(clocks)
    assert (loaded[0], loaded[clocks.index("08:55")], loaded[-1]) == (1, 3, 4)
    page.close()


def test_the_map_shows_a_hooks_route_and_reversal_and_zooms(browser, tmp_path):
    (tmp_path / "list.txt").write_text("P1+5 M1-5")
    assert run("check", "saltworks", tmp_path / "list.txt", "--out", tmp_path / "list.html").exit_code == 1
    page, errors = browser.new_page(offline=True, reduced_motion="reduce"), []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto((tmp_path / "list.html").as_uri())
    assert not page.is_visible(".live-map")
    page.select_option("#drawing", "Map")
    page.keyboard.press("End")
    assert page.locator(".live-map .reversal").all_text_contents() == ["Reverse at S5"]
    assert [page.locator(f".live-map .{kind}").count() for kind in ("track", "wagon", "way", "draw")] == [8, 17, 1, 1]
    # The engine and five wagons draw 82 m clear of the switch.
    assert page.evaluate("document.querySelector('.live-map .draw').getTotalLength()") == pytest.approx(82, abs=0.5)

    def width():
        return page.locator(".live-map .track.now").bounding_box()["width"]

    whole = width()
    page.click("[aria-label='Zoom in']")
    assert width() == pytest.approx(1.6 * whole, rel=0.05)
    page.click("text=Whole yard")
    assert (width(), errors) == (pytest.approx(whole), [])
    page.close()
