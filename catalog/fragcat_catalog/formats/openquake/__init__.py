"""OpenQuake: NRML, and the CSV files that go with it."""
