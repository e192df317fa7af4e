import numpy as np
from PIL import Image

from printmap.study import analyze


def start(page, link, name="Ann"):
    page.goto(link)
    page.get_by_label("Your name").fill(name)
    page.get_by_label("Light in the room").select_option("dim")
    page.get_by_role("button", name="Start").click()
    await_trial(page, "Practice")


def await_trial(page, count):
    page.get_by_text(count, exact=True).wait_for()


def pass_practice(page, key="ArrowLeft"):
    page.keyboard.press(key)
    page.get_by_role("button", name="Continue", exact=True).click()


def test_a_whole_sitting_with_a_reload_and_a_lost_reply(study, serve, page, answers):
    name = "<img src=x onerror=alert(1)>"
    start(page, serve(study, token=True), name)
    pass_practice(page)

    def lose_reply(route):
        route.fetch()
        route.abort()

    for number in range(1, 7):
        await_trial(page, f"{number} of 6")
        if number == 3:
            page.reload()
            await_trial(page, "3 of 6")
        if number == 5:
            page.route("**/api/answer*", lose_reply, times=1)
        if number % 2:
            page.keyboard.press("ArrowLeft")
        else:
            page.click("#right")
    page.get_by_text("Thank you").wait_for()
    assert page.inner_text("#saved-name") == name

    rows = answers(study)
    assert [row["side"] for row in rows] == ["left", "right"] * 3
    assert {(row["stated_lighting"], row["window_width"], row["fitted"]) for row in rows} == {
        ("dim", "1400", "1")
    }
    assert all(int(row["response_ms"]) >= 0 and row["screen_width"] for row in rows)
    page.get_by_role("button", name="Next observer").click()
    page.get_by_label("Your name").wait_for()


def test_pictures_are_unscaled_on_neutral_gray_and_a_new_tab_resumes(
    study, serve, browser, tmp_path, answers
):
    context, link = browser.new_context(device_scale_factor=2), serve(study)
    start(first := context.new_page(), link)
    pass_practice(first)
    first.close()
    page = context.new_page()
    page.goto(link)
    page.get_by_role("button", name="Continue as Ann").click()
    await_trial(page, "1 of 6")
    page.screenshot(path=tmp_path / "screen.png")
    box = page.locator("#left img").bounding_box()
    page.keyboard.press("ArrowLeft")
    await_trial(page, "2 of 6")
    context.close()

    screen = np.asarray(Image.open(tmp_path / "screen.png").convert("RGB"), int)
    stimulus = np.asarray(Image.open(study / f"stimuli/{answers(study)[0]['code_A']}.png"), int)
    left, top = (int(box[key] * 2 + 0.5) for key in "xy")
    places = [screen[top + y :, left + x :][:64, :96] for y in (-1, 0, 1) for x in (-1, 0, 1)]
    assert min(np.abs(place - stimulus).max() for place in places) <= 1
    assert screen[top - 2, left - 2].tolist() == [119] * 3


def test_a_hardcopy_sitting_shows_the_original_and_two_codes(study, serve, page, edit, cli, answers):
    edit(study, '"screen"', '"hardcopy"')
    cli("study", "update", study)
    start(page, serve(study))
    pass_practice(page)
    await_trial(page, "1 of 6")
    codes = page.locator(".code").all_inner_texts()
    assert page.locator("#stage img").count() == 1
    page.keyboard.press("ArrowRight")
    await_trial(page, "2 of 6")
    (row,) = answers(study)
    assert codes == [row["code_A"], row["code_B"]] and all(
        (study / f"prints/{code}.tif").exists() for code in codes
    )


def test_observers_tune_and_then_compare_their_own_settings(
    originals, tmp_path, serve, page, edit, cli, answers
):
    folder = tmp_path / "tuning"
    conditions = ["--enhance", "pixel", "--enhance", "pixel:helmholtz-kohlrausch"]
    assert (
        cli(
            "study", "new", folder, originals[0], *conditions, "--tune", "gain=1:2:3", "--then-compare"
        ).status
        == 0
    )
    start(page, serve(folder))
    pass_practice(page, "Enter")
    for number, keys in ((1, ["ArrowRight"] * 3), (2, ["ArrowLeft", "ArrowLeft", "ArrowRight"])):
        await_trial(page, f"{number} of 3")
        for key in (*keys, "Enter"):
            page.keyboard.press(key)
    page.get_by_role("button", name="Continue", exact=True).click()
    await_trial(page, "3 of 3")
    page.click("#left")
    page.get_by_text("Thank you").wait_for()

    first, second, choice = answers(folder)
    own = {first["condition_A"]: "2.0", second["condition_A"]: "1.5"}
    assert {choice[f"condition_{side}"]: choice[f"setting_{side}"] for side in "AB"} == own
    analysis = analyze(folder)
    assert {setting.condition: str(setting.mean) for setting in analysis.tuning.pooled} == own
    cli("study", "export", folder, "-o", tmp_path / "trials.csv")
    assert analyze(tmp_path / "trials.csv").to_json() == analysis.to_json()
    assert cli("study", "analyze", folder, "--report", tmp_path / "report.html").status == 0
