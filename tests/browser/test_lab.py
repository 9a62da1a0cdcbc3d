from playwright.sync_api import expect

from benchmarks.server import settle


def test_a_long_study_shows_progress_and_can_be_stopped(page, server):
    # This would take minutes.
    page.goto(f"{server.url}/lab?lab_n=500&lab_samples=500000")
    settle(page)
    page.get_by_role("tab", name="Simulation").click()
    page.get_by_role("button", name="Run the study").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.locator(".st-key-stop-study button").click()
    expect(page.get_by_text("Stopped.")).to_be_visible(timeout=20_000)
    expect(page.get_by_role("progressbar")).to_have_count(0)

    samples = page.get_by_role("spinbutton", name="Samples")
    samples.fill("200")
    samples.press("Enter")
    expect(page.locator(".st-key-lead")).to_contain_text("In samples of 500")
