"""The activity page's entries."""

from fragcat_catalog.curation.feed import feed
from fragcat_catalog.reading import Reader
from tests.support.records import add, fragility, lognormal

TABLE = "id,state,median,beta,measure,unit\n" + "".join(
    f"c{n},slight,0.{n + 1},0.6,PGA,g\n" for n in range(3)
)


def test_a_step_on_a_batch_is_one_entry(each_catalog, database, tmp_path):
    (tmp_path / "study.csv").write_text(TABLE)
    each_catalog.import_file(tmp_path / "study.csv")
    for id in ("a", "b"):
        add(each_catalog, id, fragility(lognormal(0.3, 0.5)))
    each_catalog.review_batch(1, "publish")
    with database.reading() as connection:
        total, entries = feed(Reader(connection), 10)
        assert feed(Reader(connection), 1, 1) == (4, entries[1:2])
    assert total == 4
    assert [(one.action, one.count, one.batch or one.id) for one in entries] == [
        ("published", 3, 1),
        ("published", 1, "b"),
        ("published", 1, "a"),
        ("draft", 3, 1),
    ]
