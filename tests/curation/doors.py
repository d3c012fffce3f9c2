"""The same changes through each door. A refusal is no error: the caller looks at the result."""

import io
import re
from contextlib import suppress

import fragcat
from fragcat_catalog.records import parse_record
from fragcat_webui.features.editor.form import arguments_of
from tests.support.jobs import finished, result_page
from tests.support.team import bearer, csrf_token, logged_in

WHY = {"reason": "A test"}


class Python:
    def __init__(self, catalog):
        self.catalog = catalog

    def _call(self, method, who, *arguments, **options):
        with suppress(fragcat.InputError, fragcat.NotAllowedError):
            getattr(self.catalog, method)(*arguments, author=who, **options)

    def save(self, who, id, after, content, status):
        self._call("save", who, f"{id}@{after}" if after else id, content, status=status, **WHY)

    def clone(self, who, origin, id, scale, status):
        self._call("clone", who, origin, id, scale=scale, status=status, **WHY)

    def revert(self, who, id, to, _newest, status):
        self._call("revert", who, f"{id}@{to}", status=status, **WHY)

    def bring_in(self, who, file, collection, status):
        self._call("import_file", who, file, collection=collection, status=status)

    def step(self, who, pinned, action):
        self._call("review", who, pinned, action, "Seen")

    def batch_step(self, who, number, action):
        self._call("review_batch", who, number, action, "Seen")

    def retire(self, who, id, retired):
        self._call("retire" if retired else "reinstate", who, id, **WHY)

    def release(self, who, tag):
        self._call("release", who, tag)


class Commands:
    def __init__(self, command):
        self.command = command

    def _call(self, who, *words):
        assert self.command(*words, "--author", who).exit_code in (0, 2)

    def bring_in(self, who, file, collection, status):
        flags = {"draft": [], "submitted": ["--submit"], "published": ["--publish"]}[status]
        self._call(who, "import", file, *flags, *(["--collection", collection] * bool(collection)))

    def step(self, who, pinned, action):
        self._call(who, "review", action, pinned, "--comment", "Seen")

    def batch_step(self, who, number, action):
        self._call(who, "batch", action, number, "--comment", "Seen")

    def release(self, who, tag):
        self._call(who, "release", "add", tag)


class Api:
    def __init__(self, app, tokens):
        self.client, self.tokens = app.test_client(), tokens

    def _call(self, who, path, method="POST", seen=None, **body):
        headers = bearer(self.tokens[who])
        if seen:
            read = self.client.get(f"/api/v1/records/{seen}", headers=headers)
            headers["If-Match"] = read.headers["ETag"]
        response = self.client.open(f"/api/v1/{path}", method=method, json=body, headers=headers)
        assert response.status_code < 500, response.text

    def save(self, who, id, after, content, status):
        body = {"content": content, "status": status, **WHY}
        if after:
            self._call(who, f"records/{id}", "PUT", f"{id}@{after}", **body)
        else:
            self._call(who, "records", id=id, **body)

    def clone(self, who, origin, id, scale, status):
        self._call(who, "clones", origin=origin, id=id, scale=scale, status=status, **WHY)

    def revert(self, who, id, to, newest, status):
        self._call(who, f"reverts/{id}@{to}", seen=f"{id}@{newest}", status=status, **WHY)

    def bring_in(self, who, file, collection, status):
        form = {"file": (io.BytesIO(file.read_bytes()), file.name), "status": status}
        form |= {"collection": collection} if collection else {}
        headers = bearer(self.tokens[who])
        started = self.client.post("/api/v1/imports", data=form, headers=headers)
        job = finished(self.client, started, headers=headers)
        assert job.get("problem", {"status": 0})["status"] < 500

    def step(self, who, pinned, action):
        self._call(who, f"reviews/{pinned}", action=action, comment="Seen")

    def batch_step(self, who, number, action):
        self._call(who, f"batches/{number}", action=action, comment="Seen")

    def retire(self, who, id, retired):
        self._call(who, f"{'retirements' if retired else 'restorations'}/{id}", **WHY)

    def release(self, who, tag):
        self._call(who, "releases", tag=tag)


class Pages:
    def __init__(self, app, names):
        self.clients = {name: logged_in(app, name) for name in names}
        self.csrf = {name: csrf_token(one, "/account") for name, one in self.clients.items()}

    def _call(self, who, path, content=None, **fields):
        form = arguments_of(parse_record(content)).to_dict(flat=False) if content else {}
        form |= {"csrf_token": self.csrf[who], **fields}
        response = self.clients[who].post(path, data=form)
        assert response.status_code < 500, response.text
        with self.clients[who].session_transaction() as session:
            session.pop("_flashes", None)  # Nobody reads them, and they would fill the cookie.
        return response

    def save(self, who, id, after, content, status):
        path = f"/edit/{id}@{after}" if after else f"/new?kind={content['kind']}"
        self._call(who, path, content, id=id, newest=after or "", step=status, **WHY)

    def revert(self, who, id, to, newest, _status):
        self._call(who, f"/revert/{id}", to=to, newest=newest, revert_reason="A test")

    def bring_in(self, who, file, collection, status):
        def send(**fields):
            form = {"file_pasted": file.read_text(), "collection": collection or "", **fields}
            return result_page(self.clients[who], self._call(who, "/import", **form)).text

        if seen := re.search(r'name="seen" value="(\w+)"', send(step="preview")):
            send(step=status, seen=seen[1])

    def step(self, who, pinned, action):
        self._call(who, f"/review/{pinned}", action=action, comment="Seen")

    def batch_step(self, who, number, action):
        self._call(who, f"/batches/{number}", action=action, comment="Seen")

    def retire(self, who, id, retired):
        self._call(who, f"/{'retire' if retired else 'restore'}/{id}", **WHY)

    def release(self, who, tag):
        self._call(who, "/releases", tag=tag)
