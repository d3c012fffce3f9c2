"""Small records for tests."""

SHIPPED_COUNT = 1890
PGA = {"name": "PGA", "unit": "g"}


def record(kind, **fields):
    return {"kind": kind, "name": f"A test {kind}", "provenance": {"source": "Test"}, **fields}


def lognormal(median, beta):
    return {"form": "lognormal", "median": median, "beta": beta}


def table(intensities, values):
    return {"form": "tabulated", "intensities": list(intensities), "values": list(values)}


def fragility(*curves, measure=PGA, **fields):
    states = [{"name": f"ds{n}", "curve": curve} for n, curve in enumerate(curves, start=1)]
    return record("fragility", measure=measure, limit_states=states, **fields)


def vulnerability(curve, measure=PGA, **fields):
    return record("vulnerability", measure=measure, curve=curve, **fields)


def power_law(k0, k, measure=PGA, **curve):
    return record("hazard", measure=measure, curve={"form": "power law", "k0": k0, "k": k, **curve})


def rate_points(levels, rates):
    pairs = zip(levels, rates, strict=True)
    return [{"intensity": float(x), "annual_rate": float(rate)} for x, rate in pairs]


def hazard_table(levels, rates, measure=PGA):
    curve = {"form": "tabulated", "points": rate_points(levels, rates)}
    return record("hazard", measure=measure, curve=curve)


def building_class(code, served_by, scheme="test", **asset):
    return record(
        "building class", asset={"scheme": scheme, "code": code, **asset}, served_by=served_by
    )


def add(catalog, id, content):
    catalog.save(id, content, reason="For a test")
    return id


def with_first_median(catalog, id, median):
    """A record's content, with one number changed."""
    content = catalog.show(id)["content"]
    content["limit_states"][0]["curve"]["median"] = median
    return content
