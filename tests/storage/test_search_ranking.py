"""What an engineer wants to see first. The expectations are model-labelled."""

import re

import pytest

UNREINFORCED = r"(hazus|nema)\.URM[LM]"
WALLS = r"hazus\.C2[LMH]|nema\.C3(L1|L2|M|H)"
TALL_WALLS = r"hazus\.C2[MH]|nema\.C3[MH]"
FLOOD = r"jrc\..*"

# A query, how many results come first, and the ids that all of those must have.
FIRST = [
    ("unreinforced masonry", 4, UNREINFORCED),
    ("URM", 4, UNREINFORCED),
    ("brick", 4, UNREINFORCED),
    ("brick house", 2, r"(hazus|nema)\.URML"),
    ("reinforced masonry", 5, r"hazus\.RM[12][LMH]"),
    ("masonry", 9, r"(hazus|nema)\.(URM|RM[12])[LMH]"),
    ("low-rise masonry", 4, r"(hazus|nema)\.(URM|RM[12])L"),
    ("fragility curves for low rise masonry buildings", 10, r"\w+\.(URM|RM[12])L\..*(pga|sd|ent)"),
    ("masonry infill", 10, r"hazus\.(C3|S5)[LMH]|nema\.C2(L1|L2|M|H)"),
    ("concrete shear wall", 7, WALLS),
    ("5 storey concrete", 7, r"hazus\.(C[123]|PC2)M|nema\.C[123]L2"),
    ("five-story RC frame", 5, r"hazus\.(C[13]|PC2)M|nema\.C[12]L2"),
    ("12 storey concrete", 7, r"hazus\.(C[123]|PC2)H|nema\.C[123]M"),
    ("high-rise steel", 4, r"hazus\.S[1245]H"),
    ("steel braced frame 2 floors", 1, r"hazus\.S2L"),
    ("timber", 2, r"hazus\.W[12]"),
    ("house", 3, r"hazus\.W1|(hazus|nema)\.URML"),
    ("wooden house", 1, r"hazus\.W1"),
    ("tilt-up", 1, r"hazus\.PC1"),
    ("trailer", 1, r"hazus\.MH"),
    ("apartment", 4, TALL_WALLS),
    ("school", 1, r"hazus\.repair\.EDU1"),
    ("hospital", 7, r"memphis-hospital\..*"),
    ("C1L", 1, r"hazus\.C1L"),
    ("C2M", 2, r"(hazus|nema)\.C2M"),
    ("C1L low code PGA", 1, r"hazus\.C1L\.low\.pga"),
    ("W1 pre-code", 2, r"hazus\.W1\.pre\.(pga|sd)"),
    ("S1L capacity", 4, r"hazus\.S1L\.\w+\.capacity"),
    ("URML casualties", 1, r"hazus\.URML\.casualties"),
    ("C1M acceleration-sensitive", 4, r"hazus\.C1M\.\w+\.nsa"),
    ("landslide masonry", 2, r"debris-flow\.URM[LM]"),
    ("flood", 25, FLOOD),
    ("flood residential asia", 1, r"jrc\.residential-buildings\.asia"),
    ("flooding of homes in Europe", 1, r"jrc\.residential-buildings\.europe"),
    ("adobe", 3, r"esrm20\.MUR-ADO_LWAL-DNO_H\d"),
    ("rubble stone 2 storeys", 1, r"esrm20\.MUR-STRUB_LWAL-DNO_H2"),
    ("confined masonry", 18, r"esrm20\.MCF_LWAL-DU[LMH]_H\d"),
    ("European concrete infilled frame 4 storeys", 22, r"esrm20\.CR_LFINF-[\w-]+_H4"),
    ("MUR-CL99_LWAL-DNO_H2", 1, r"esrm20\.MUR-CL99_LWAL-DNO_H2"),
    ("아파트", 4, TALL_WALLS),
    ("20층아파트", 2, r"hazus\.C2H|nema\.C3H"),
    ("무보강 조적", 4, UNREINFORCED),
    ("벽돌집", 2, r"(hazus|nema)\.URML"),
    ("5층 철근콘크리트 건물", 7, r"hazus\.(C[123]|PC2)M|nema\.C[123]L2"),
    ("콘크리트 전단벽", 7, WALLS),
    ("목조 주택", 1, r"hazus\.W1"),
    ("저층 철골", 4, r"hazus\.S[1245]L"),
    ("학교", 1, r"hazus\.repair\.EDU1"),
    ("침수", 25, FLOOD),
    ("토석류 조적", 2, r"debris-flow\.URM[LM]"),
    ("방파제", 1, r"caisson-breakwater\.pga"),
]


@pytest.mark.parametrize(("text", "count", "wanted"), FIRST)
def test_the_first_results(shipped, text, count, wanted):
    first = shipped.search(text, limit=count).index.tolist()
    assert [id for id in first if not re.fullmatch(wanted, id)] == []
    assert len(first) == count


def test_structures_come_before_their_parts_and_both_before_a_mention(shipped):
    found = shipped.search("unreinforced masonry", scheme="hazus").index.tolist()
    in_order = ["hazus.URMM", "hazus.URMM.pre.sd", "hazus.URML.low.nsa", "hazus.C3L"]
    assert sorted(in_order, key=found.index) == in_order


def test_code_levels_and_heights_are_listed_in_their_own_order(shipped):
    assert shipped.search("hazus C1L PGA")["code_level"].tolist() == [
        *("high", "moderate", "low", "pre")
    ]
    assert shipped.search("hazus class steel moment")["code"].tolist() == ["S1L", "S1M", "S1H"]
    walls = shipped.search("CR_LWAL-DUH", kind="class")
    assert walls["storeys"].tolist() == [str(count) for count in range(1, 13)]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("masonary", "masonry"),
        ("5 storey concreet frame", "5 storey concrete frame"),
        ("Unreinfroced Nasonry", "unreinforced masonry"),
        ("appartment", "apartment"),
        ("아파뜨", "아파트"),
        ("콘크리드 전단벽", "콘크리트 전단벽"),
        ("hazus.C1L.hihg.sd", "hazus.C1L.high.sd"),
        ("masonary median under 0.5 g", "masonry median under 0.5 g"),
        ("xylophone", None),
        ("masonry", None),
    ],
)
def test_a_misspelling_gets_a_suggestion(command, typed, meant):
    assert command.json("search", typed).get("suggestion") == meant


def test_words_that_no_record_has_together_are_pointed_at(shipped):
    assert "Without 'school'" in shipped.search("steel school").attrs["warnings"][0]
