from playwright.sync_api import expect

from tests.browser.looks import NARROW_AND_DARK, assert_accessible
from tests.browser.steps import follow, paste, press
from tests.support.records import SHIPPED_COUNT
from tests.support.team import PASSWORD


def decide(reviewer, comment, button):
    reviewer.goto("/review")
    follow(reviewer, "School")
    reviewer.get_by_label("Your comment").fill(comment)
    press(reviewer, button)
    expect(reviewer.get_by_role("status")).to_contain_text("ours.school@")


def change_median(author, median, reason):
    author.get_by_label("Median, row 1").fill(median)
    author.get_by_label("Reason").fill(reason)
    press(author, "Submit for review")
    expect(author.get_by_role("status")).to_contain_text("submitted")


def test_two_accounts_take_a_curve_through_review_edit_diff_and_revert(log_in):
    author, reviewer = log_in("con"), log_in("rae", **NARROW_AND_DARK)
    follow(author, "New record")
    author.get_by_label("Id", exact=True).fill("ours.school")
    author.get_by_label("Name", exact=True).fill("School")
    author.get_by_label("Short name").fill("Our survey")
    paste(author.get_by_label("State, row 1").first, "slight\t0.02\t0.5\ncomplete\t0.8\t0.5\n")
    expect(author.locator("#preview [aria-label=line] path")).to_have_count(2)
    assert_accessible(author)
    press(author, "Submit for review")
    expect(author.get_by_role("button", name="Publish")).to_have_count(0)

    decide(reviewer, "0.02 g cannot be right", "Send back")
    author.reload()
    expect(author.locator(".thread")).to_contain_text("0.02 g cannot be right")
    follow(author, "Edit")
    change_median(author, "0.2", "A typo")
    decide(reviewer, "Thanks", "Publish")

    author.goto("/damage?id=ours.school&at=0.2&at_unit=g")
    saved_url, no_damage = author.url, author.get_by_role("row", name="none")
    expect(no_damage).to_contain_text("50.00 %")

    author.goto("/records/ours.school")
    follow(author, "Edit")
    change_median(author, "0.4", "New tests")
    expect(author.get_by_role("table", name="Chance in 50 years")).to_contain_text(
        "× 0.18"
    )  # Closed form: 0.551 % after, and 3.06 % before.
    decide(reviewer, "", "Publish")
    author.goto("/damage?id=ours.school&at=0.2&at_unit=g")
    expect(no_damage).to_contain_text("91.72 %")  # 1 - Phi(ln(0.5) / 0.5)
    author.goto(saved_url)
    expect(no_damage).to_contain_text("50.00 %")

    author.goto("/history/ours.school")
    press(author, "Show the differences")
    expect(author.get_by_role("row", name="slight › median")).to_contain_text("0.4")
    expect(author.locator("[aria-label=line] path")).to_have_count(4)
    follow(author, "History")
    author.get_by_label("Why go back").fill("The tests were flawed")
    press(author, "Revert")
    decide(reviewer, "", "Publish")
    author.goto("/damage?id=ours.school&at=0.2&at_unit=g")
    expect(no_damage).to_contain_text("50.00 %")
    assert "pin=ours.school@4" in author.url


def test_rows_are_added_removed_and_pasted_while_the_curve_redraws(own_site, new_page):
    page = new_page(own_site)
    page.goto("/edit/hazus.C1L.low.pga")
    lines, states = (
        page.locator("#preview [aria-label=line] path"),
        page.get_by_role("table", name="Limit states"),
    )
    states.get_by_label("Remove row 2").click()
    expect(lines).to_have_count(3)
    states.get_by_label("Insert a row above row 1").click()
    # The heading row puts the columns in their places, and sets the unit.
    paste(
        states.get_by_label("State, row 1"),
        "Beta\tState\tMedian (%g)\tNote\n0.64\thairline\t0.05\tx",
    )
    expect(lines).to_have_count(4)
    expect(states.get_by_label("Median, row 1")).to_have_value("0.05")
    expect(page.locator("[name='measure.unit']")).to_have_value("%g")
    expect(page.locator(".editor")).to_contain_text("Left out: Note")
    expect(page.locator("#preview")).to_contain_text("Is the unit g")
    states.get_by_label("β, row 1").fill("0")
    expect(page.locator("#preview")).to_contain_text("Row 1, β: It should be greater than 0")
    expect(lines).to_have_count(0)


def test_an_admin_manages_people_tokens_and_releases(log_in):
    page = log_in("ada", **NARROW_AND_DARK)
    follow(page, "People")
    page.get_by_label("Name", exact=True).fill("kim")
    page.get_by_label("First password").fill(PASSWORD)
    press(page, "Add the account")
    page.get_by_label("Role of kim").select_option("reviewer")
    press(page, "Save kim")
    expect(page.get_by_label("Role of kim")).to_have_value("reviewer")

    follow(page, "Releases")
    page.get_by_label("Tag").fill("2026.1")
    press(page, "Freeze the catalog")
    press(page, "Compare")
    expect(page.locator("main")).to_contain_text(f"{SHIPPED_COUNT:,} records are unchanged")

    follow(page, "ada")
    page.get_by_label("What a new token is for").fill("notebook")
    press(page, "Make a token")
    expect(page.locator(".copyable")).to_contain_text("fragcat_")
    assert_accessible(page)
    press(page, "Revoke notebook")
    page.get_by_label("Current password").fill(PASSWORD)
    page.get_by_label("New password").fill("another long password")
    press(page, "Change the password")
    expect(page.get_by_role("status")).to_contain_text("changed")
    press(page, "Log out everywhere")
    expect(page.get_by_role("heading", name="Log in")).to_be_visible()


def test_a_fitted_site_is_saved_and_then_used(own_site, new_page):
    page = new_page(own_site)
    page.goto("/fit-hazard")
    follow(page, "Save as a record…")
    page.get_by_label("Id", exact=True).fill("ours.port")
    press(page, "Publish")
    expect(page.locator("main")).to_contain_text("fit-hazard")
    page.goto("/risk?id=caisson-breakwater.pga&site=ours.port&years=50")
    expect(page.get_by_role("row", name="serviceability").first).to_contain_text("0.113 %")
