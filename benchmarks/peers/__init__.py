"""Other programs, each in an environment of its own. The scripts here run inside those."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

# Each list is one pip command. OpenQuake's risk library works without GDAL, which is hard to build.
_INSTALLS = {
    "openquake": [
        ["--no-deps", "openquake.engine==3.26.2"],
        [
            *("numpy<2.3", "scipy", "pandas<3", "numba~=0.61.2", "h5py", "psutil", "requests"),
            *("pyzmq", "h3", "decorator", "toml", "alpha_shapes", "docutils", "pyproj", "shapely"),
            *("geopandas", "fiona", "pillow"),
        ],
    ],
    "datasette": [["datasette==0.65.5"]],
    "pelicun": [["pelicun==3.10.0"]],
    "pyincore": [["pyincore==1.22.0", "requests"]],
}


def python_of(peer: str) -> Path:
    """Installs the peer on first use, under FRAGCAT_PEERS or else .peers."""
    folder = Path(os.environ.get("FRAGCAT_PEERS") or Path(__file__).parents[2] / ".peers", peer)
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not (folder / "installed").exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        for packages in _INSTALLS[peer]:
            subprocess.run([python, "-m", "pip", "install", "--quiet", *packages], check=True)
        (folder / "installed").touch()
    return python


def ask(peer: str, script: str, request: Any) -> Any:
    """The script reads JSON, and prints JSON as its last line."""
    command: list[str | Path] = [
        python_of(peer),
        "-W",
        "ignore",
        "-P",
        Path(__file__).with_name(script),
    ]
    done = subprocess.run(
        command, input=json.dumps(request), stdout=subprocess.PIPE, text=True, check=True
    )
    return json.loads(done.stdout.splitlines()[-1])
