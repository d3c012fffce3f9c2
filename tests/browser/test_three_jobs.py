"""What people come to do, each from the home page and by the fewest steps."""

import math
import re

import pandas as pd
import pytest
from playwright.sync_api import expect
from scipy import integrate, stats

from tests.browser.looks import NARROW_AND_DARK, assert_accessible
from tests.browser.steps import follow, paste, pick, press


def test_find_a_curves_parameters_and_cite_them(new_page, site):
    page = new_page(site, permissions=["clipboard-read", "clipboard-write"])
    page.goto("/")
    page.get_by_role("searchbox").fill("C1L low code PGA")
    page.keyboard.press("Enter")
    follow(page, "Hazus C1L, low code: structure by PGA")
    expect(page.get_by_role("row", name="complete")).to_have_text(re.compile(r"0\.45\s+0\.64"))
    expect(page.get_by_role("button", name="Copy the citation")).to_be_in_viewport()
    press(page, "Copy the citation")
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    citation = page.evaluate("navigator.clipboard.readText()")
    assert citation.startswith("Federal Emergency Management Agency")
    assert "hazus.C1L.low.pga@1" in citation


def test_add_a_curve_from_a_spreadsheet_and_have_it_reviewed(log_in, tmp_path):
    table = {"Id": "school", "State": ["slight", "complete"], "Median (g)": [0.2, 0.9]}
    pd.DataFrame(table | {"Beta": 0.6, "Measure": "PGA"}).to_excel(
        tmp_path / "survey.xlsx", index=False
    )
    author = log_in("con", "/")
    follow(author, "From a spreadsheet")
    author.get_by_label("File", exact=True).set_input_files(tmp_path / "survey.xlsx")
    press(author, "Preview")
    expect(author.locator(".plot [aria-label=line] path")).to_have_count(2, timeout=30_000)
    press(author, "Submit for review")
    author.get_by_text("Imported: 1 new").wait_for()
    expect(author.get_by_role("button", name="Publish")).to_have_count(0)

    reviewer = log_in("rae", "/", **NARROW_AND_DARK)
    follow(reviewer, "1 change waits for review")
    follow(reviewer, "Batch 1: 1 record")
    press(reviewer, "Publish")
    expect(reviewer.get_by_role("status")).to_have_text("Batch 1 is published.")

    author.goto("/damage?id=survey.school&at=0.9+g")
    expect(author.get_by_role("row", name="complete")).to_contain_text("50.00 %")


def chance_of_complete_damage_in_50_years():
    """Hazus C1L, low code, under the power law through the typed points, from the first up."""
    k = math.log(2500 / 100) / math.log(0.25 / 0.05)

    def density(pga):
        return stats.lognorm.cdf(pga, 0.64, scale=0.45) * k / 100 * (pga / 0.05) ** -k / pga

    return 1 - math.exp(-50 * integrate.quad(density, 0.05, math.inf)[0])


def test_get_the_risk_and_loss_of_a_class_at_your_own_site_in_korean(new_page, site):
    page = new_page(site, locale="ko-KR", **NARROW_AND_DARK)
    page.goto("/")
    follow(page, "유형을 알고 있습니다")
    pick(page, "건물 유형", "Hazus C1L", "Hazus C1L")
    page.get_by_label("재해도 값 직접 입력").check()
    paste(page.get_by_label("재현주기 (년), 1행"), "세기 (g)\t재현주기 (년)\n0.05\t100\n0.25\t2500")
    expect(page.get_by_role("status")).to_contain_text("2행을 붙여 넣었습니다.")
    page.get_by_label("용도").select_option("EDU1")
    page.get_by_label("재조달 가액").fill("1000000")
    press(page, "계산")

    risk = page.get_by_role("table", name="각 상태 이상의 손상").get_by_role("row", name="완파")
    expect(risk).to_contain_text(f"{100 * chance_of_complete_damage_in_50_years():.2f} %")
    expect(page.locator(".plot").first).to_contain_text("최대 지반가속도 (g)")
    means = page.get_by_role("table", name="평균 손실")
    share, cost = (
        means.get_by_role("row", name=re.compile(f"^{name} "))
        .get_by_role("cell")
        .first.inner_text()
        for name in ("가액 대비 복구비", "복구비")
    )
    share, cost = share.splitlines()[0], cost.splitlines()[0]  # Each has its range below it.
    assert float(cost.replace(",", "")) == pytest.approx(1e4 * float(share[:-1]), rel=0.01)
    assert_accessible(page)

    follow(page, "English")
    means = page.get_by_role("table", name="Mean losses")
    yearly = means.get_by_role("row", name=re.compile(r"^Repair cost \d")).get_by_role("cell").first
    expect(yearly).to_have_text(re.compile(rf"^\s*{cost}\s+up to"))
