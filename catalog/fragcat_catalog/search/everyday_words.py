"""Everyday words, in English and Korean, as searches in the catalog's own words.

The list is model-labelled. It only helps to find records: no calculation reads it.
"""

from typing import NamedTuple

from fragcat_catalog.search.words import words

# On each line: the words; what they mean; and, if anything, what else may be of use.
_TABLE = """
brick, brickwork, 벽돌, 벽돌조, 연와조 | unreinforced masonry | masonry
urm | unreinforced masonry
무보강, 비보강 | unreinforced
보강 조적, 보강 블록 | reinforced masonry
block, blockwork, cmu, cinder block, 블록, 블록조 | masonry block | masonry
조적, 조적조 | masonry
구속 조적 | confined masonry
석조, 돌 | stone
mud, mud brick, earthen, 흙, 흙벽돌 | adobe
cement, rcc, 콘크리트, 철근 콘크리트, 철콘 | concrete
prefab, prefabricated, 조립식, 프리캐스트 | precast
metal, iron, 철골, 철골조, 강구조, 강재 | steel
wooden, lumber, 나무, 목재, 목조, 목구조, 한옥 | wood
rigid frame, mrf, 라멘, 라멘조 | moment frame
벽식, 벽식 구조 | concrete shear wall
내력벽 | bearing wall
골조 | frame
가새 | braced
tiltup | tilt up
trailer, caravan, manufactured home, 이동식 주택 | mobile home
apartment, flats, condo, 아파트 | concrete shear wall 4+ storeys, RES3 | \
concrete 4+ storeys, residential, multi unit
공동 주택, 다세대, 다세대 주택, 다가구, 연립, 연립 주택, 빌라 | RES3 | \
residential, multi unit, 3-5 storeys
house, home, dwelling, housing, bungalow, 집, 주택, 단독 주택 | \
wood light frame, unreinforced masonry 1-2 storeys, RES1, single family | residential, 1-2 storeys
residential, 주거, 주거용 | residential, RES1, RES3
hotel, motel, 호텔, 숙박, 숙박 시설 | RES4 | hotel
dorm, dormitory, 기숙사 | RES5
care home, 요양원 | RES6
shop, store, mall, 상가, 상점, 판매 시설, 근린 생활 시설 | COM1 | commercial
warehouse, storage, 창고 | COM2 | warehouse, industrial, steel light frame, tilt up
office, 사무실, 사무소, 업무 시설, 오피스 | COM4 | office, commercial
상업, 상업용 | commercial
은행 | COM5
병원, 의료 시설 | hospital
restaurant, 식당 | COM8
cinema, 극장, 영화관 | COM9
car park, 주차장 | COM10
factory, 공장, 산업, 공업 | IND1, IND2 | industrial, factory, steel light frame, tilt up
farm, barn, crop, 농업, 농지, 농장, 축사 | AGR1, agriculture
temple, mosque, 교회, 성당, 사찰, 종교 시설 | REL1
government, town hall, 관공서, 청사 | GOV1
fire station, police, 소방서, 경찰서 | GOV2 | fire station, police
kindergarten, 학교, 초등학교, 유치원 | EDU1 | school
university, 대학, 대학교 | EDU2
교량, 다리 | bridge
highway, street, 도로 | road
교통 | transport
기반 시설 | infrastructure
터널 | tunnel
배관 | pipe
천장 | ceiling
지붕 | roof
창문 | window
quake, 내진 | earthquake
flooding, inundation, 홍수, 침수, 수해 | flood
typhoon, cyclone, storm, 태풍, 강풍, 바람, 허리케인 | wind
landslide, mudslide, mudflow, 산사태 | debris flow
death, fatality, fatalities, injury, injuries, 사망, 사상자, 인명 피해 | casualty
복구비, 수리비 | repair cost
pushover, 푸시오버 | capacity
non structural, 비구조, 비구조 요소 | nonstructural
european, europe, 유럽 | esrm20, europe
korean, korea, 한국, 국내 | nema, korea | korean
american, united states, 미국 | hazus, usa | north america
italian, 이탈리아 | italy
asian, 아시아 | asia
african, 아프리카 | africa
"""

# People add these to any search, and they tell no record from another.
FILLERS = frozenset(
    words(
        "a an and at by for in of on the building curve function median model structure "
        "건물 건축물 곡선 구조 구조물 모델 중앙값 함수"
    )
)


class Meaning(NamedTuple):
    searches: list[str]
    related: list[str]


def _meanings() -> dict[str, Meaning]:
    found: dict[str, Meaning] = {}
    for line in _TABLE.strip().splitlines():
        phrases, searches, *related = (part.split(", ") for part in line.split(" | "))
        meaning = Meaning(searches, related[0] if related else [])
        found |= {"".join(words(phrase)): meaning for phrase in phrases}
    return found


EVERYDAY_WORDS = _meanings()
"""By their words joined together, since people put the spaces in differently."""
