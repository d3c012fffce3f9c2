"""The API of a server that runs in a process of its own."""

import io
import json
import time
from contextlib import closing
from http.client import HTTPConnection

from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from tests.support.records import fragility, lognormal


class Api:
    def __init__(self, port):
        self.port = port

    def ask(self, method, path, body=None, kind="application/json"):
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=300)) as connection:
            connection.request(method, f"/api/v1/{path}", body, {"Content-Type": kind})
            response = connection.getresponse()
            return response.status, json.load(response)

    def create(self, id):
        content = fragility(lognormal(0.3, 0.5), description="가" * 9000)
        return self.ask(
            "POST", "records", json.dumps({"id": id, "reason": "x", "content": content})
        )

    def upload(self, path, text):
        boundary, body = encode_multipart(
            {"file": FileStorage(io.BytesIO(text.encode()), "in.csv")}
        )
        return self.ask("POST", path, body, f"multipart/form-data; boundary={boundary}")

    def job(self, path, text):
        """The problem, whether the upload or the job has it, or else None."""
        status, job = self.upload(path, text)
        while status < 400 and job["state"] not in ("done", "failed"):
            time.sleep(0.05)
            status, job = self.ask("GET", f"jobs/{job['id']}")
        return job if status >= 400 else job.get("problem")
