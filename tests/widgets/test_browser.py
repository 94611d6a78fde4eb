"""Real sliders, in real JupyterLab, in Chromium."""

import json

import pytest
from playwright.sync_api import expect

from benchmarks import lab
from tests.helpers.browsing import pictures

pytestmark = pytest.mark.xdist_group("JupyterLab")  # one server
ARMA = "import coursekit as ck\nw = ck.widgets.arma()\nw"


@pytest.fixture(scope="module")
def site(tmp_path_factory, browser):
    folder = tmp_path_factory.mktemp("course")
    with lab.serve(folder) as link:
        yield folder, link, browser


@pytest.fixture
def notebook(site, request):
    """Opens and runs a notebook of these cells, or the ARMA chapter if there are none."""
    (folder, link, browser), errors = site, []

    def start(*cells, **context):
        name = f"{request.node.name}.ipynb" if cells else "02-arma.ipynb"
        if cells:
            lab.write_notebook(folder / name, *cells)
        page = lab.open_notebook(browser, link, name, **context)
        page.on("pageerror", lambda error: "blob:" in (error.stack or "") and errors.append(error))
        lab.run_all(page) if cells else lab.finished(page, name)
        return page

    yield start
    for context in browser.contexts:
        context.close()
    assert not errors


def settle(page):
    page.wait_for_timeout(300)
    page.wait_for_function(f"{lab.KERNEL}.status === 'idle'")
    page.wait_for_timeout(300)


def drag(page, widget, label, start, end):
    left, length, y = lab.grab(page, widget.get_by_role("slider", name=label, exact=True), start)
    page.mouse.move(left + end * length, y, steps=12)
    page.mouse.up()
    settle(page)


@pytest.mark.slow
def test_the_chapter_from_run_all_to_a_checked_answer(notebook):
    page = notebook()
    outputs = page.evaluate(
        "jupyterapp.shell.currentWidget.model.toJSON().cells.flatMap(c => c.outputs ?? [])"
    )
    assert {output["output_type"] for output in outputs} == {"execute_result", "display_data"}

    for name, panels in ("arma", 4), ("ols_bias", 1):
        widget = lab.show(page, f"widgets.{name}(")
        for label in "φθT":
            before = pictures(widget)
            drag(page, widget, label, 0.5, 0.7)
            changed = sum(old != new for old, new in zip(before, pictures(widget), strict=True))
            assert changed == panels - (name == "arma" and label == "T")  # the response does not depend on T
    for name in "ar2", "invertibility", "identify", "likelihood", "lag_selection", "multipliers", "forecast":
        widget = lab.show(page, f"widgets.{name}(")
        before = pictures(widget)
        widget.get_by_role("slider").first.press("Home")
        settle(page)
        assert pictures(widget) != before
        expect(widget.get_by_role("alert")).to_be_hidden()

    widget = lab.show(page, "widgets.arma(")
    widget.get_by_label("φ, value").click()
    page.keyboard.type("0.33\n")
    expect(widget.locator(".ck-model")).to_contain_text("0.33")

    card = lab.show(page, "ar_mean = ...")
    card.get_by_role("textbox").press_sequentially("5\n")
    expect(card).to_contain_text("That is the intercept")


def test_keyboard_typing_buttons_and_hover(notebook):
    page = notebook(ARMA)
    widget = page.locator(".ck-widget")
    model, box, first = widget.locator(".ck-model"), widget.get_by_label("φ, value"), pictures(widget)
    widget.get_by_role("slider", name="φ").press("ArrowUp")
    expect(model).to_contain_text("0.71")
    for typed, shown in ("−0,25", "−0.25"), ("nonsense", "−0.25"), ("7", "1.10"):
        box.fill(typed)
        box.press("Enter")
        expect(box).to_have_value(shown)
    expect(widget).to_contain_text("No theoretical ACF exists")
    widget.get_by_role("button", name="Pin").click()
    expect(widget).to_contain_text("Pinned in grey: φ = 1.1")
    widget.get_by_role("button", name="New shocks").click()
    widget.get_by_role("button", name="Reset").click()
    settle(page)
    assert pictures(widget) == first
    widget.locator(".ck-area").nth(1).hover()
    expect(widget.locator(".ck-tip").nth(1)).to_contain_text("theory")
    expect(widget.get_by_role("img", name="Impulse response: response ψ against horizon h")).to_be_visible()


@pytest.mark.slow
def test_axes_hold_still_and_a_long_drag_ends_on_its_last_value(notebook):
    page = notebook(ARMA)
    widget = page.locator(".ck-widget")
    axis = "c => c.getContext('2d').getImageData(0, 0, 45, c.height).data.join()"
    pictures(widget)
    before, size = widget.locator("canvas").first.evaluate(axis), widget.bounding_box()
    left, length, y = lab.grab(page, widget.get_by_role("slider", name="φ"), 1.8 / 2.2)
    frames = int(widget.get_attribute("data-frame"))
    for share in 0.5, 0.7, 0.4, 0.7, 0.5:
        page.mouse.move(left + share * length, y, steps=40)
        assert widget.locator("canvas").first.evaluate(axis) == before and widget.bounding_box() == size
    page.mouse.up()
    expect(widget.locator(".ck-meaning")).to_have_text("White noise: no memory.")
    settle(page)
    expect(widget.get_by_label("φ, value")).to_have_value("0.00")
    assert int(widget.get_attribute("data-frame")) > frames + 5  # it drew during the drag


@pytest.mark.slow
def test_a_point_is_dragged_and_python_moves_sliders(notebook):
    page = notebook("import coursekit as ck\nw = ck.widgets.ar2()\nw", "w.T = 300")
    widget = page.locator(".ck-widget")
    expect(widget.get_by_label("T, value")).to_have_value("300")
    widget.locator(".ck-drag .ck-area").click(position={"x": 80, "y": 20})
    expect(widget.locator(".ck-meaning")).to_contain_text("Explosive")


@pytest.mark.slow
def test_touch_on_a_narrow_sharp_screen_and_the_dark_theme(notebook):
    page = notebook(ARMA, viewport={"width": 400, "height": 900}, device_scale_factor=2, has_touch=True)
    widget = page.locator(".ck-widget")
    before = pictures(widget)
    assert widget.evaluate("w => w.scrollWidth <= w.clientWidth")
    assert widget.locator("canvas").evaluate_all(
        "all => all.every(c => Math.abs(c.width - 2 * c.clientWidth) < 2)"
    )
    widget.get_by_role("slider", name="φ").tap()
    settle(page)
    assert pictures(widget) != before
    lab.execute(page, "apputils:change-theme", theme="JupyterLab Dark")
    expect(widget).to_have_css("background-color", "rgb(22, 25, 29)")
    lab.execute(page, "apputils:change-theme", theme="JupyterLab Light")
    expect(widget).to_have_css("background-color", "rgb(255, 255, 255)")


@pytest.mark.slow
def test_an_exception_is_shown_as_text_and_the_widget_recovers(notebook):
    page = notebook(
        "from coursekit.charts import Panel, line\nfrom coursekit.widgets import Slider, Widget\n"
        "Widget(lambda n: Panel('<i>one</i>', line([0, 1 / n])), n=Slider(1, 0, 5))"
    )
    widget = page.locator(".ck-widget")
    expect(widget).to_contain_text("<i>one</i>")
    widget.get_by_role("slider").press("Home")
    expect(widget.get_by_role("alert")).to_contain_text("ZeroDivisionError")
    widget.get_by_role("slider").press("End")
    expect(widget.get_by_role("alert")).to_be_hidden()


def test_a_control_keeps_its_keys_but_not_the_one_that_saves(notebook, site, request):
    page = notebook(ARMA)
    pictures(widget := page.locator(".ck-widget"))
    for key in "a", "x", "End":  # the letters would add and cut a cell
        widget.get_by_role("slider", name="φ").press(key)
    settle(page)
    page.keyboard.press("Control+s")
    page.wait_for_function("!jupyterapp.shell.currentWidget.model.dirty")
    [cell] = json.loads((site[0] / f"{request.node.name}.ipynb").read_text())["cells"]
    assert "image/png" in cell["outputs"][0]["data"]


@pytest.mark.slow
def test_save_stop_the_kernel_and_reopen(notebook, site, request):
    (folder, link, browser), name = site, f"{request.node.name}.ipynb"
    page = notebook(ARMA)
    before = pictures(page.locator(".ck-widget"))

    def reopened(page):
        lab.execute(page, "docmanager:save")
        page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        page.close()
        assert "image/png" in json.loads((folder / name).read_text())["cells"][0]["outputs"][0]["data"]
        return lab.open_notebook(browser, link, name)

    page = reopened(page)
    widget = page.locator(".ck-widget")
    assert len(pictures(widget)) == len(before)
    expect(widget.locator(".ck-meaning")).to_contain_text("half-life")
    expect(widget.get_by_role("alert")).to_contain_text("Run the notebook")
    page = reopened(page)  # saved again without being run
    expect(page.locator(".jp-OutputArea img")).to_be_visible()
    expect(page.locator(".jp-OutputArea")).to_contain_text("Run the notebook")
    assert "model not found" not in page.inner_text("body")

    lab.run_all(page)
    pictures(page.locator(".ck-widget"))
    lab.execute(page, "docmanager:save")
    page.reload()  # with the kernel still running, the widget is alive and needs no hint
    pictures(widget := page.locator(".ck-widget"))
    widget.get_by_role("slider", name="φ").press("End")
    expect(widget.locator(".ck-meaning")).to_contain_text("Explosive")
    assert "Run the notebook" not in page.inner_text("body")
