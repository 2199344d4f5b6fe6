"""Readers that share no code with ours: GDAL for cutting files, and admesh for meshes."""

import json
import re
import subprocess
from collections import defaultdict

import numpy as np

# The samples that the tests build with their assembly and drawings.
WHOLE = [
    *("test-rig", "rirr", "rrit", "tirr", "tirt", "riit", "oval-drum", "rrti", "rtri"),
    *("payout", "gravity-balancer", "disk-drive"),
]
REPAIRS = (
    "Degenerate facets",
    "Edges fixed",
    "Facets removed",
    "Facets added",
    "Facets reversed",
    "Backwards edges",
    "Normals fixed",
    "Total disconnected facets",
)


def gdal_contours(files, scratch):
    """For each file's stem, its lines as lists of points."""
    layers = "".join(
        f'<OGRVRTLayer name="{file.stem}"><SrcDataSource>{file}</SrcDataSource>'
        "<SrcLayer>entities</SrcLayer></OGRVRTLayer>"
        for file in files
    )
    union = (
        "<OGRVRTUnionLayer "
        f'name="all">{layers}<SourceLayerFieldName>part</SourceLayerFieldName></OGRVRTUnionLayer>'
    )
    (scratch / "all.vrt").write_text(f"<OGRVRTDataSource>{union}</OGRVRTDataSource>")
    command = [
        "ogr2ogr",
        "--config",
        "OGR_ARC_STEPSIZE",
        "0.2",
        "-f",
        "GeoJSON",
        "/vsistdout/",
        scratch / "all.vrt",
    ]
    found = defaultdict(list)
    for feature in json.loads(subprocess.run(command, capture_output=True, check=True).stdout)[
        "features"
    ]:
        assert (
            feature["properties"]["Layer"] == "CUT" and feature["geometry"]["type"] == "LineString"
        )
        points = np.array(feature["geometry"]["coordinates"])[:, :2]
        # GDAL gives an arc's end twice, a rounding apart.
        distinct = np.append(True, np.hypot(*np.diff(points, axis=0).T) > 1e-7)
        found[feature["properties"]["part"]].append(points[distinct])
    return found


def admesh(file):
    """Its figures by their names."""
    text = subprocess.run(["admesh", file], capture_output=True, check=True).stdout.decode(
        errors="replace"
    )
    return {
        name: float(re.search(rf"{name} *: *(-?[\d.]+)", text)[1])
        for name in (*REPAIRS, "Number of parts", "Volume")
    }
