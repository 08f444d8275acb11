"""Correcting links, and never losing a change."""

import pytest
from playwright.sync_api import expect

from tests.app.server import LINKS, PAIR
from tests.app.web.tab import SENTENCES

WITH_0_1 = "0-0 0-1 1-2 2-1 3-3"


def served(server):
    return server.post("/align", json=PAIR).json()["pharaoh"]


def test_align_correct_save_reload_and_remove(tab, server):
    corrected = "0-1 1-2 2-1"
    tab.open()
    tab.cell(3, 3).click()
    tab.choose("Correct")
    tab.word("target", 1).click()
    tab.word("source", 0).click()
    tab["#lines [data-link='0-0']"].click()
    tab.shows(corrected, "Unsaved changes")
    assert served(server) == LINKS

    tab.click("Save")
    tab.shows(corrected, "Corrected")
    assert served(server) == corrected
    tab.page.reload()
    tab.shows(corrected, "Corrected")
    assert (tab.lines(".added"), tab.lines(".removed")) == (["0-1"], ["0-0", "3-3"])
    tab.choose("Model")
    tab.shows(LINKS)
    tab.choose("Result")

    tab.click("Remove correction")
    tab.shows(LINKS, "From the model")
    assert served(server) == LINKS
    tab.click("Undo")
    tab.shows(corrected, "Unsaved changes")
    tab.click("Discard changes")
    tab.shows(LINKS, "From the model")


def test_links_keep_their_words_if_the_service_now_splits_otherwise(tab, server):
    tab.open()
    tab.cell(0, 1).click()
    held = tab.hold("corrections")
    tab.click("Save")
    route = held()
    resplit = {"target": ["T", "he", "green", "house", "."]}  # as a new model might
    route.continue_(post_data=route.request.post_data_json | resplit)
    tab.shows(WITH_0_1, "Corrected")
    assert served(server) == WITH_0_1


def test_correcting_by_keyboard_alone(tab, server):
    tab.open()
    tab.tab_to("[name=mode]")
    tab.press("ArrowRight")
    tab.tab_to("#source-words button")
    tab.press("Enter", "ArrowDown", "ArrowRight", "Enter")
    tab.shows(WITH_0_1)
    tab.tab_to("#matrix td")
    tab.press("Space", "ArrowDown", "End", "Enter")
    tab.shows("0-1 1-2 1-3 2-1 3-3")
    tab.press("Control+z", "Control+s")
    tab.shows("0-1 1-2 2-1 3-3", "Corrected")
    assert served(server) == "0-1 1-2 2-1 3-3"


@pytest.mark.slow
def test_changes_wait_for_their_pair_through_typing_and_a_reload(tab):
    tab.open()
    tab.cell(0, 1).click()
    tab["#method"].select_option("union")
    tab.shows(WITH_0_1, "Unsaved changes")
    tab.type(SENTENCES)
    expect(tab["#drafts"]).to_contain_text(PAIR["source"])

    asked = []
    tab.page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
    tab.page.reload()
    assert asked == ["beforeunload"]
    tab.click("Go back to them")
    tab.shows(WITH_0_1, "Unsaved changes")
    expect(tab["#drafts"]).to_be_empty()


def test_a_failed_save_keeps_the_changes(tab, server):
    tab.open()
    tab.cell(0, 1).click()
    tab.expected_failure = "status of 503"
    held = tab.hold("corrections")
    tab.click("Save")
    held().fulfill(status=503, json={"detail": "The database is not available."})
    expect(tab["#correction-error"]).to_contain_text("not saved. The database is not available.")
    tab.shows(WITH_0_1, "Unsaved changes")
    tab.click("Save")
    tab.shows(WITH_0_1, "Corrected")
    expect(tab["#correction-error"]).to_be_empty()


@pytest.mark.slow
def test_a_slow_save_goes_to_the_pair_that_was_corrected(tab, server):
    tab.open()
    tab.cell(0, 1).click()
    held = tab.hold("corrections")
    tab.click("Save")
    slow = held()
    tab.type(SENTENCES)
    expect(tab.word("source", 0)).to_have_text("Los")
    with tab.page.expect_request_finished(lambda request: request.url.endswith("/corrections")):
        slow.continue_()  # The page shows nothing of a save under way, so it cannot be waited on.
    expect(tab["#drafts"]).to_be_empty()
    expect(tab["#origin"]).to_have_text("From the model")
    assert served(server) == WITH_0_1


def test_removing_a_correction_that_someone_replaced_shows_theirs(tab, server):
    tab.open()
    expect(tab["#save"]).to_have_text("Save as correct")
    tab.press("Control+s")
    tab.shows(LINKS, "Corrected")
    server.post("/corrections", json=PAIR | {"links": "1-2"})
    tab.expected_failure = "status of 404"
    tab.click("Remove correction")
    tab.shows("1-2", "Corrected")
    expect(tab["#toast"]).to_contain_text("not removed")


def test_possible_links_by_pointer_and_by_key(tab, server):
    tab.open()
    tab.cell(0, 1).click(modifiers=["Alt"])
    tab.word("source", 3).hover()
    tab.press("p")
    tab.choose("Mark possible")
    tab["#lines [data-link='0-0']"].click()
    tab.shows("0?0 0?1 1-2 2-1 3?3")
    tab["#lines [data-link='0-0']"].click()
    tab.press("Control+s")
    tab.shows("0-0 0?1 1-2 2-1 3?3", "Corrected")
    assert served(server) == WITH_0_1
    tab.page.reload()
    tab.shows("0-0 0?1 1-2 2-1 3?3", "Corrected")
    assert tab.lines(".possible") == ["0-1", "3-3"]


@pytest.mark.slow
def test_runs_of_words_are_linked_and_unlinked_at_once(tab):
    tab.open()
    tab.choose("Correct")
    tab.word("source", 0).drag_to(tab.word("target", 1))
    tab.shows(WITH_0_1)
    tab.word("source", 1).drag_to(tab.word("source", 2))
    tab.word("target", 1).drag_to(tab.word("target", 2))
    tab.shows("0-0 0-1 1-1 1-2 2-1 2-2 3-3")
    tab.word("target", 1).hover()
    tab.press("x")
    tab.shows("0-0 1-2 2-2 3-3")
    tab.word("source", 3).click()
    for index in 0, 1:
        tab.word("target", index).click(modifiers=["Shift"])
    tab.shows("0-0 1-2 2-2 3-0 3-1 3-3")


@pytest.mark.slow
def test_a_models_corrections_are_listed_opened_and_removed(tab, server):
    server.post("/corrections", json=PAIR | {"links": "0?0 1-2"})
    server.post("/corrections", json=SENTENCES | {"links": "0-0"})
    server.post("/corrections", json=PAIR | {"links": "0-1", "model": "other"})
    tab.page.goto(f"{tab.address}#corrections")
    rows = tab["#corrections tr"]
    expect(rows).to_contain_text([SENTENCES["source"], PAIR["source"]])
    rows.last.get_by_role("button", name="Remove").click()
    expect(rows.last).to_have_class("gone")
    assert served(server) == LINKS
    tab.click("Put back")
    expect(rows.last).not_to_have_class("gone")
    rows.last.get_by_text(PAIR["target"]).click()
    tab.shows("0?0 1-2", "Corrected")

    tab.page.go_back()
    tab.page.once("dialog", lambda dialog: dialog.accept())
    tab.click("Remove all")
    expect(tab["#no-corrections"]).to_be_visible()
    assert [left["model"] for left in server.get("/corrections").json()["corrections"]] == ["other"]
