"""Following a background job to its end, as a program or as a browser with no JavaScript."""

import time


def finished(client, response, **options):
    assert response.status_code == 202, response.text
    for _ in range(1200):
        status = client.get(response.location, **options).json
        if status["state"] in ("done", "failed"):
            return status
        time.sleep(0.05)
    raise AssertionError("The job did not end")


def result_page(client, response):
    for _ in range(1200):
        if response.status_code in (302, 303):
            response = client.get(response.location)
        elif response.request.path.startswith("/jobs/"):
            time.sleep(0.05)
            response = client.get(response.request.path)
        else:
            return response
    raise AssertionError("The job did not end")


def soon(condition):
    deadline = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def states(client, whose="mine"):
    """Of the listed jobs, the oldest first."""
    return [job["state"] for job in client.get(f"/api/v1/jobs?whose={whose}").json["items"]][::-1]
