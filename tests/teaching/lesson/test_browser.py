"""A careless student in JupyterLab and Notebook 7, in Chromium."""

import json
import os
import re
import shutil
import sys
import zipfile

import nbformat
import pytest
from playwright.sync_api import expect

from benchmarks import lab
from coursekit.teaching import _chapters, _copies
from coursekit.teaching._lesson import seal
from tests.helpers.browsing import card_of, type_code
from tests.helpers.lessons import SECRETS, chapter, judgements, students_copy

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("lesson")]
RUN = "▶ Run this notebook"
TOO_WIDE = "all => all.filter(e => e.getBoundingClientRect().right > innerWidth).map(e => e.outerHTML)"


@pytest.fixture
def sitting(tmp_path, browser, monkeypatch):
    """Serves a student's folder, which also holds a tiny chapter. Each sitting is the same user's."""
    monkeypatch.setenv("JUPYTER_DATA_DIR", data := str(tmp_path / "data"))

    def serve(name="course", command=None, **answers):
        (folder := tmp_path / name).mkdir(exist_ok=True)
        if not (tiny := folder / "01-tiny.ipynb").exists():
            nbformat.write(_copies.marked(students_copy(**answers), tiny.name), tiny)
        return lab.server(*command or (*lab.COURSEKIT, "start", folder), env={"JUPYTER_DATA_DIR": data})

    yield serve
    for context in browser.contexts:
        context.close()


def test_a_whole_chapter_over_two_sittings(sitting, browser, tmp_path):
    with sitting() as link:
        page = lab.open_notebook(browser, link, "start.ipynb")
        page.get_by_role("link", name="7. Volatility").click()
        lab.finished(page, "07-garch.ipynb")
        expect(page.get_by_role("heading", name="7. Volatility")).to_be_in_viewport()

        card = type_code(page, "memory = [...", "memory = ck.acf(oil.abs(), 100)[[1, 100]]")
        expect(card).to_contain_text("✓ Right.")
        page.keyboard.press("Enter")
        page.keyboard.type(" +")
        expect(card.get_by_text("✓ Right.")).to_be_hidden()  # before it has even run
        page.keyboard.press("Control+Enter")
        expect(card).to_contain_text("SyntaxError")
        card = type_code(
            page, "bic_gap = ", "fit = ck.fit_garch(dem, arch=5, garch=0)\nsmi *= 0\nbic_gap = fit.bic"
        )
        expect(card).to_contain_text("The chapter uses fit too")
        card = type_code(page, "oil_answers = ", "while True:\n    oil_answers = 1", wait=False)
        page.wait_for_timeout(1500)
        lab.execute(page, "notebook:interrupt-kernel")
        expect(card).to_contain_text("It was interrupted.")

        card = card_of(page, "two_variances = ")
        card.get_by_role("textbox").first.press_sequentially("1,8\n")
        page.keyboard.type("1\n")
        expect(card).to_contain_text("The shock enters as its square.")
        card.get_by_role("button", name="Hint 1 of 2").click()
        expect(card.get_by_role("listitem")).to_have_count(1)
        card.get_by_role("textbox").first.fill("4,2")
        expect(card.locator(".ck-verdict")).to_be_hidden()
        page.keyboard.press("Enter")
        expect(card).to_contain_text("✓ Right.")
        card_of(page, "long_run = [").get_by_role("textbox").first.fill("500 × 0,03")  # and is called away
        page.wait_for_timeout(1500)  # nothing is saved by hand

    with sitting() as link:
        page = lab.open_notebook(browser, link, "start.ipynb")
        expect(page.get_by_role("listitem").filter(has_text="7. Volatility")).to_contain_text(
            "1 of 16 solved"
        )
        page.get_by_role("link", name="Continue: 7. Volatility and GARCH, exercise 3").click()
        outputs = lab.finished(page, "07-garch.ipynb")
        expect(page.locator("strong", has_text="Exercise 3")).to_be_in_viewport()
        page.mouse.wheel(0, 1)
        assert "error" not in {output["output_type"] for output in outputs}
        assert sum("Widget(" in str(output.get("data", {}).get("text/plain")) for output in outputs) == 3
        assert "GARCH(1, 1) for Swiss" in json.dumps(outputs)  # on returns that were not set to zero
        expect(card_of(page, "long_run = [").get_by_role("textbox").first).to_have_value("500 × 0,03")
        expect(card_of(page, "two_variances = ")).to_contain_text("✓ Right.")
        expect(card_of(page, "while True")).to_contain_text("so it was left out")

        page.get_by_role("tab", name="start.ipynb").click()
        page.get_by_role("link", name="Review 2 questions").click()
        card = page.get_by_role("group", name="Exercise 5").filter(has_text="Fit an ARCH(5)")
        card.get_by_role("textbox").fill("bic_gap = ck.fit_garch(dem, arch=5, garch=0).bic - fit.bic")
        page.keyboard.press("Shift+Enter")
        expect(card).to_contain_text("✓ Right.")
        page.get_by_role("tab", name="start.ipynb").click()
        expect(page.get_by_role("link", name="Review 1 question")).to_be_visible()


def test_a_derivation_a_flaw_and_a_fresh_case_over_two_sittings_on_a_phone(sitting, browser, tmp_path):
    (tmp_path / "course").mkdir()
    notebook = _copies.finished(seal.sealed(judgements(), "01-tiny"))
    nbformat.write(_copies.marked(notebook, "01-tiny.ipynb"), tmp_path / "course" / "01-tiny.ipynb")
    for is_first in True, False:
        with sitting() as link:
            page = lab.open_notebook(browser, link, "01-tiny.ipynb", viewport={"width": 390, "height": 800})
            lab.finished(page, "01-tiny.ipynb")
            steps, flaw, case = (card_of(page, f"{name} = ") for name in ("steps", "flaw", "kind"))
            if is_first:
                steps.get_by_role("textbox").first.press_sequentially("2φ\n")
                expect(steps).to_contain_text("Step 2 is still to do.")
                page.keyboard.type("phi^h\n")
                flaw.get_by_role("button", name="A", exact=True).click()
                expect(flaw).to_contain_text("A is sound.")
                flaw.get_by_role("button", name="B", exact=True).click()
                case.get_by_role("button", name="odd").click()
                expect(case).to_contain_text("✗")
                case.get_by_role("button", name="Another case").click()
                expect(case).to_contain_text("It is 2.")
                case.get_by_role("button", name="even").click()
            for card in steps, flaw, case:
                expect(card).to_contain_text("✓ Right.")
            expect(case).to_contain_text("It is 2.")
            expect(case.get_by_role("img")).to_be_visible()
            assert page.locator(".ck-card, .ck-card *").evaluate_all(TOO_WIDE) == []
            page.wait_for_timeout(1500)


def by_keyboard_on_a_phone(page):
    """Tab reaches each control in turn, and nothing is wider than the screen."""

    def tab_to(control):
        for _ in range(40):
            if control.evaluate("node => node.matches(':focus')"):
                return
            page.keyboard.press("Tab")
        raise AssertionError("Tab does not get there.")

    card = card_of(page, 'card("guess")')
    card.get_by_role("button").first.focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(card).to_contain_text("✓ Right. One in four")
    page.keyboard.press("Tab")
    page.keyboard.press("Space")
    widget = lab.show(page, "ck.widgets.").locator(".ck-widget")
    expect(widget.locator(".ck-model")).to_contain_text("0.9")
    widget.get_by_role("slider").first.focus()
    tab_to(suggestion := widget.get_by_role("button", name="φ = −0.5, T = 50"))
    page.keyboard.press("Enter")
    expect(suggestion).to_have_attribute("aria-pressed", "true")
    card = card_of(page, "pair = ")
    tab_to(card.get_by_role("textbox").first)
    page.keyboard.type("5/16\nyes\n")  # the letters must not reach the notebook's shortcuts
    expect(card).to_contain_text("✓ Right.")
    page.evaluate("jupyterapp.shell.currentWidget.model.dirty = true")
    card.get_by_role("textbox").first.press("Control+s")  # but this one must
    page.wait_for_function("!jupyterapp.shell.currentWidget.model.dirty", timeout=10_000)
    tab_to(card.get_by_role("button", name="Show the solution"))
    page.keyboard.type("xdd", delay=100)  # on a button too, where they would cut and delete cells
    page.keyboard.press("Enter")
    expect(card.locator(".ck-solution math")).to_be_visible()
    assert page.locator(".ck-card, .ck-card *, .ck-tries *").evaluate_all(TOO_WIDE) == []


@pytest.mark.parametrize("host", ["JupyterLab", "Notebook 7"])
def test_the_loop_by_keyboard_on_a_phone(host, sitting, browser, tmp_path):
    command = sys.executable, "-m", "notebook", "--allow-root", "--expose-app-in-browser", tmp_path / "course"
    with sitting(command=command if host == "Notebook 7" else None, a1="total = (") as link:
        page = browser.new_context(viewport={"width": 390, "height": 800}).new_page()
        route = "lab/tree" if host == "JupyterLab" else "notebooks"
        page.goto(re.sub(r"(:\d+)/.*\?", rf"\1/{route}/01-tiny.ipynb?", link))
        assert "the end" in json.dumps(lab.finished(page, "01-tiny.ipynb"))
        expect(card_of(page, "total = (")).to_contain_text("Each bracket")
        assert not [secret for secret in SECRETS if secret in page.content()]
        by_keyboard_on_a_phone(page)


def test_after_a_reload_it_does_not_run_again_and_after_a_restart_an_answer_is_still_checked(
    sitting, browser
):
    with sitting() as link:
        page = lab.open_notebook(browser, link, "01-tiny.ipynb")
        lab.finished(page, "01-tiny.ipynb")
        lab.execute(page, "docmanager:save")
        count = "jupyterapp.shell.currentWidget.content.widgets.at(-1).model.executionCount"
        before = page.evaluate(count)
        page.reload()
        lab.finished(page, "01-tiny.ipynb")
        (card := card_of(page, "total = ")).get_by_role("button", name="Hint 1").click()
        expect(card).to_contain_text("Look.")
        assert page.evaluate(count) == before
        expect(page.get_by_role("button", name=RUN)).to_be_hidden()

        page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        expect(page.get_by_role("button", name=RUN)).to_be_visible()
        card.get_by_role("button", name="Hint 2").click()
        expect(card.get_by_role("alert")).to_contain_text("bring this card to life")
        expect(type_code(page, "total = ", "total = data.sum()")).to_contain_text("✓ Right.")
        page.wait_for_timeout(1500)
        page.reload()
        expect(page.get_by_role("button", name=RUN)).to_be_visible()


def test_no_other_notebook_runs_itself_and_slides_do_not_stick(sitting, browser, tmp_path):
    folder, telltale = tmp_path / "course", "open('ran', 'w').close()"
    with sitting(end=telltale) as link:
        shutil.copy(folder / "01-tiny.ipynb", folder / "renamed.ipynb")
        forged = students_copy(end=telltale)
        forged.metadata.coursekit.mark = nbformat.read(folder / "01-tiny.ipynb", 4).metadata.coursekit.mark
        nbformat.write(forged, folder / "02-arma.ipynb")
        lab.write_notebook(folder / "plain.ipynb", telltale)
        for name in "plain", "renamed", "02-arma":
            page = lab.open_notebook(browser, link, f"{name}.ipynb")
            page.wait_for_timeout(3000)
            expect(page.get_by_role("button", name=RUN)).to_have_count(int(name != "plain"))
            assert not (folder / "ran").exists() and not any(page.evaluate(lab.COUNTS))
        page.get_by_role("button", name=RUN).click()
        lab.finished(page, "02-arma.ipynb")
        assert (folder / "ran").exists()

        lab.execute(page, "deck:start")
        expect(page.locator("body[data-jp-deck-mode]")).to_be_attached()
        page.wait_for_timeout(1500)
        page.reload()
        page.wait_for_timeout(6000)
        expect(page.get_by_role("menuitem", name="Kernel")).to_be_visible()
        expect(page.locator("body[data-jp-deck-mode]")).to_have_count(0)


def test_a_notebook_with_plain_checks_works_as_it_did_and_loses_an_old_verdict(sitting, browser, tmp_path):
    with sitting() as link:
        plain = nbformat.v4.new_notebook(cells=chapter(), metadata={"kernelspec": _chapters.KERNEL})
        nbformat.write(plain, tmp_path / "course" / "plain.ipynb")
        page = lab.open_notebook(browser, link, "plain.ipynb")
        lab.run_all(page)
        expect(check := lab.show(page, "ck.check(total")).to_contain_text("Not tried yet.")
        lab.show(page, "total = ...").locator(".cm-content").fill("total = 12")
        for _ in range(2):
            page.keyboard.press("Shift+Enter")
            page.wait_for_timeout(1000)
        expect(check).to_contain_text("✓ Right.")
        type_code(page, "total = 12", "total = 1 / 0")
        expect(check).not_to_contain_text("✓ Right.")


def test_one_action_downloads_unsaved_work_and_one_puts_it_back(sitting, browser, tmp_path):
    def beside_the_start_page(link):
        page = lab.open_notebook(browser, link, "01-tiny.ipynb")
        lab.finished(page, "01-tiny.ipynb")
        return page

    with sitting() as link:
        page = beside_the_start_page(link)
        expect(type_code(page, "total = ", "total = 6 + 6")).to_contain_text("✓ Right.")
        page.wait_for_timeout(1500)
        lab.show(page, "def double").locator(".cm-content").fill("def double(x): half done")
        (tmp_path / "course" / "noise.bin").write_bytes(noise := os.urandom(12 * 2**20))
        lab.execute(page, "docmanager:open", path="start.ipynb")
        with page.expect_download() as download:
            page.get_by_role("button", name="Download all my work").click()
        download.value.save_as(kept := tmp_path / "kept.zip")
    with zipfile.ZipFile(kept) as archive:
        assert b"half done" in archive.read("01-tiny.ipynb")

    with sitting("another machine") as link:
        page = beside_the_start_page(link)
        lab.execute(page, "docmanager:open", path="start.ipynb")
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Put my work back").click()
        chooser.value.set_files(kept)
        expect(page.get_by_text("Your progress is back, with 2 files")).to_be_visible()
        expect(page.get_by_role("listitem").filter(has_text="Tiny")).to_contain_text("1 of 3 solved")
        page.get_by_role("tab", name="01-tiny.ipynb").click()
        page.get_by_role("button", name=RUN).click()
        expect(card_of(page, "total = 6 + 6")).to_contain_text("✓ Right.")
    assert (tmp_path / "another machine" / "noise.bin").read_bytes() == noise


def test_practice_gives_verdicts_and_new_numbers_and_homework_for_credit_gives_neither(sitting, browser):
    with sitting() as link:
        page = lab.open_notebook(browser, link, "practice/07-garch-practice.ipynb")
        lab.finished(page, "07-garch-practice.ipynb")
        card = type_code(page, "tomorrow = ", "tomorrow = 1.5\nhalf_life = 10")
        expect(card).to_contain_text("✗ Not yet.")
        card.get_by_role("button", name="Try it with new numbers").click()
        omega, alpha, beta = re.findall(r"= ([\d.]+)", card.locator(".ck-question pre").inner_text())
        tomorrow = f"tomorrow = {omega} / (1 - {alpha} - {beta}) * (1 + 15 * {alpha})"
        card.get_by_role("textbox").fill(f"{tomorrow}\nhalf_life = np.log(0.5) / np.log(alpha + beta)")
        card.get_by_role("button", name="Run and check").click()
        expect(card).to_contain_text("✓ Right.")

        page = lab.open_notebook(browser, link, "homework/07-garch-homework.ipynb")
        lab.show(page, "tomorrow = ").locator(".cm-content").fill("tomorrow = (")
        lab.run_all(page)
        assert "SyntaxError" in json.dumps(lab.finished(page, "07-garch-homework.ipynb"))
        type_code(page, "tomorrow = ", "tomorrow = 1.5\nhalf_life = 10")
        expect(check := lab.show(page, "check question 1")).to_contain_text(re.compile("Plausible|Not yet"))
        type_code(page, "tomorrow = ", "tomorrow = 1 / 0")
        expect(check.locator(".ck-feedback")).to_have_count(0)
