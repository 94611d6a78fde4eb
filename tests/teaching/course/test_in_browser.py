"""An update that arrives while a student is at work, in Chromium."""

import pytest
from playwright.sync_api import expect

from benchmarks import lab
from coursekit.teaching._course.servers import open_notebooks
from tests.helpers.browsing import card_of, type_code
from tests.helpers.courses import cells, command, edit

pytestmark = pytest.mark.slow


@pytest.fixture
def link(mine, tmp_path, browser, monkeypatch):
    """The command and the server are one user's."""
    user = {name: str(tmp_path / name) for name in ("JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")}
    for name, folder in user.items():
        monkeypatch.setenv(name, folder)
    with lab.server(*lab.COURSEKIT, "start", tmp_path / "yours", "--from", mine, env=user) as link:
        yield link
    for context in browser.contexts:
        context.close()


def wait_until(page, is_so):
    for _ in range(300):
        if is_so():
            return
        page.wait_for_timeout(200)
    raise AssertionError("It never came about.")


def test_an_open_notebook_waits_for_the_button_and_is_then_judged_by_its_new_key(
    mine, link, browser, tmp_path, capsys
):
    copy, page = tmp_path / "yours" / "01-tiny.ipynb", lab.open_notebook(browser, link, "start.ipynb")
    page.get_by_role("link", name="Tiny", exact=True).click()
    lab.finished(page, copy.name)
    expect(type_code(page, "total = ", "total = 12")).to_contain_text("✓ Right.")
    question = "**Exercise 1** (in code). Find twice the total of `data`."
    edit(mine / copy.name, q1=question, k1="ck.check(total, 2 * sum(data))")
    edit(mine / "more.ipynb", more="# Much more")
    assert command("update", copy.parent) == 1
    assert "Left alone, as it is open: 01-tiny." in capsys.readouterr().out
    assert (
        cells(copy)["q1"].source != question and cells(copy.with_stem("more"))["more"].source == "# Much more"
    )

    lab.show(page, "the end").locator(".cm-content").fill("print('not saved yet')")
    lab.execute(page, "docmanager:open", path="start.ipynb")
    page.locator(".ck-waiting").get_by_role("button", name="Update").click()
    expect(page.locator(".ck-verdict:visible")).to_contain_text("still fits exercise 1")
    expect(page.locator(".ck-waiting")).to_be_hidden()
    lab.execute(page, "docmanager:open", path=copy.name)
    expect(lab.show(page, "twice the total")).to_be_visible()
    expect(lab.show(page, "not saved yet")).to_be_visible()
    expect(page.get_by_text("✓ Right.")).to_have_count(0)
    expect(type_code(page, "total = 12", "total = 24")).to_contain_text("✓ Right.")

    wait_until(page, lambda: cells(copy)["a1"].source == "total = 24")  # an answer saves itself
    page.evaluate("jupyterapp.shell.currentWidget.dispose()")  # its kernel runs on, with the keys that it has
    wait_until(page, lambda: copy.resolve() not in open_notebooks(copy.parent))
    edit(mine / copy.name, k1="ck.check(total, 3 * sum(data), hint='Thrice.')")
    assert command("update", copy.parent) == 0
    lab.execute(page, "docmanager:open", path=copy.name)
    lab.finished(page, copy.name)
    expect(card_of(page, "total = 24").locator(".ck-verdict")).to_contain_text("✗")
    expect(page.locator(".jp-Dialog")).to_have_count(0)
