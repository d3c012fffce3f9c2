"""A team's catalog with something on every page, and the address of each page.

What the team types is Korean, so that any English on a Korean page is the interface's or a
shipped record's.
"""

import re
import threading
from contextlib import closing, contextmanager
from dataclasses import dataclass
from importlib.util import find_spec

from flask import Flask
from flask.testing import FlaskClient

from fragcat_catalog.opening import open_database
from fragcat_catalog.reading import Reader
from fragcat_catalog.text import _
from fragcat_webui.app import create_app
from fragcat_webui.features.derivations.forms import PAGES as DERIVATIONS
from fragcat_webui.features.editor.form import arguments_of
from fragcat_webui.features.editor.kinds import NEW_KINDS
from fragcat_webui.features.fits.forms import FORMS
from fragcat_webui.pages.calculations import PAGES
from fragcat_webui.work.jobs import start_job
from tests.support.jobs import result_page
from tests.support.team import add_team, csrf_token, logged_in

EDITED = "hazus.S1L.low.pga"
_TABLE = "id,state,median,beta,measure,unit\n학교,slight,0.2,0.6,PGA,g\n학교,complete,0.9,0.6,PGA,g"
_STRIPES = "intensity,trials,failures\n0.2,50,5\n0.4,50,25\n0.8,50,45"
_INVENTORY = "id,class,code_level,occupancy,value\n가,hazus.C1L,low,RES1,9\n나,hazus.W1,low,RES1,5"
_POINTS = (
    "points_return_period=475&points_intensity=0.11&points_return_period=2475&points_intensity=0.22"
)

PATHS = [
    "/",
    "/records?text=concrete&kind=fragility&storeys=2",
    "/records?text=아파트&sort=median",
    "/records?text=masonary",
    "/collections",
    "/collections/nema",
    "/records/hazus.C1L",
    "/records/hazus.C1L.low.pga",
    "/records/debris-flow.URML",
    "/records/korea-harbour.pga",
    "/records/korea.hazard-map",
    "/records/italy.hazard-map",
    "/records/korea.code-levels",
    "/records/적합@1",
    "/records/없음",
    "/compare",
    "/portfolio",
    "/lookup?material=concrete&given=points",
    f"/lookup?class=hazus.C1L&code_level=low&{_POINTS}&points_unit=g&measure=PGA&occupancy=RES3",
    "/lookup?class=C1L&code_level=low&site=memphis.sa&conversion=capacity-spectrum&occupancy=COM4",
    "/lookup?class=nema.C1L2&year_built=2010&place=Seoul&occupancy=RES3&value=1e6",
    "/lookup?class=hazus.C1L&code_level=low&sa_short=1&sa_1s=0.4&occupancy=RES3",
    "/building?place=34.1,-118.25&material=wood&storeys=2&year_built=1960&occupancy=RES1",
    "/place?place=로마",
    *(f"/{name}" for name in PAGES),
    *(f"/fit/{method}" for method in (*FORMS, "hazard")),
    *(
        f"/derive/{name}"
        for name in DERIVATIONS
        if name != "site-response" or find_spec("pystrata")
    ),
    "/import",
    "/export",
    "/new",
    "/new?kind=consequence",
    "/edit/hazus.C1L@1",
    "/edit/korea-harbour.pga@1",
    "/edit/korea.hazard-map@1",
    "/edit/korea.code-levels@1",
    "/review",
    f"/review/{EDITED}@2",
    "/review/적합@1",
    f"/history/{EDITED}",
    f"/diff?before={EDITED}@1&after={EDITED}@2",
    "/lineage/적합@1",
    "/batches/1",
    "/activity",
    "/jobs",
    "/releases?before=2026.1",
    "/account",
    "/admin",
    "/login",
    "/manual/methods.md",
]
"""The pages with a fixed address."""
JOBS = ["progress", "import", "export", "portfolio", "derivation", "rerun"]
"""The pages of long work, whose address the tour learns."""
OTHER_FORMS = [f"/new?kind={kind}" for kind in NEW_KINDS]
OWN_WORDS = {
    *_TABLE.partition("\n")[0].split(","),
    *_INVENTORY.partition("\n")[0].split(","),
    *("failure", "failures", "profile"),
}
"""The headings of the tables here, and the stored settings of the fit."""


@dataclass
class Tour:
    app: Flask
    admin: FlaskClient
    """Logged in."""
    jobs: dict[str, str]

    def path(self, stop):
        return self.jobs.get(stop, stop)


def _post(client, path, **form):
    response = client.post(path, data=form | {"csrf_token": csrf_token(client, "/account")})
    page = result_page(client, response)
    assert page.status_code == 200, page.text
    return page


def _curate(author, admin, database):
    _post(admin, "/releases", tag="2026.1")
    with database.reading() as connection:
        form = arguments_of(Reader(connection).get(EDITED).content).to_dict(flat=False)
    form["limit_states_median"][0] = "0.1"
    _post(author, f"/edit/{EDITED}@1", **form, newest="1", reason="실험", step="submitted")
    _post(admin, f"/review/{EDITED}@2", action="comment", comment="근거는?")
    _post(admin, "/account/tokens", label="노트북")
    about = {"name": "적합", "source": "해석", "measure": "PGA", "unit": "g"}
    fit = _post(author, "/fit/stripes", data_pasted=_STRIPES, **about)
    _post(author, f"/fit/stripes/save?{fit.request.query_string.decode()}", id="적합")


def _finished_jobs(author):
    def preview(collection):
        return _post(author, "/import", file_pasted=_TABLE, collection=collection)

    seen = re.search(r'name="seen" value="(\w+)"', preview("연구").text)[1]
    _post(
        author,
        "/import",
        file_pasted=_TABLE,
        seen=seen,
        collection="연구",
        reason="조사",
        step="submitted",
    )
    frame = DERIVATIONS["time-history"].opening().to_dict() | {"name": "창고"}
    pages = {
        "import": preview("조사"),
        "export": _post(author, "/export", id=EDITED),
        "portfolio": _post(
            author, "/portfolio", file_pasted=_INVENTORY, given="site", site="korea-harbour.pga"
        ),
        "derivation": _post(author, "/derive/time-history", **frame, step="plan"),
        "rerun": _post(author, "/lineage/적합@1"),
    }
    return {name: page.request.path for name, page in pages.items()}


@contextmanager
def prepared_tour(db):
    with closing(open_database(db)) as database:
        add_team(database)
        app = create_app(database)
        author, admin = logged_in(app, "con"), logged_in(app, "ada")
        _curate(author, admin, database)
        jobs, is_over = _finished_jobs(author), threading.Event()
        with app.app_context():
            waiting = start_job(_("Portfolio"), lambda _folder: {"ended": is_over.wait()})
        try:
            yield Tour(app, admin, jobs | {"progress": f"/jobs/{waiting.id}"})
        finally:
            is_over.set()
