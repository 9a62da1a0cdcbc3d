import gpdlib
from tests.pages.shown import text


def prepare(app):
    next(button for button in app.button if button.label == "Prepare the report").click().run()
    assert not app.exception
    return app


def test_the_report_takes_the_settings_of_pages_that_were_never_opened(open_page):
    app = prepare(open_page("report", yearly=1, layers="30_20", terms="1_100_0", levels=99))
    # Recomputed independently: the VaR, 109 losses in 11 years, and the treaty by simulation.
    for figure in ("VaR is 27.29 per loss", "9.909 losses a year", "18.82 per year", "of 11.33"):
        assert figure in text(app.markdown)


def test_a_changed_setting_withdraws_the_prepared_files(open_page):
    app = prepare(open_page("report"))
    assert "Findings" in text(app.subheader)
    app.number_input(key="setting:threshold").set_value(12.0).run()
    assert "Findings" not in text(app.subheader)


def test_yearly_prices_with_no_dates_are_explained(open_page, danish):
    app = prepare(open_page("report", claims=gpdlib.Claims(danish.losses), yearly=1))
    assert "no prices per year" in text(app.warning)
    assert "per loss" in text(app.markdown)
