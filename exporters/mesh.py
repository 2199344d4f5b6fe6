"""Triangle meshes, STL and GLB. Importing this module imports CadQuery."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import cadquery as cq
import numpy as np
import shapely
import trimesh
from numpy.typing import NDArray
from OCP.BRep import BRep_Tool
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.TopAbs import TopAbs_Orientation
from OCP.TopLoc import TopLoc_Location

from exporters import ExportError
from exporters.scene import Component

_ANGULAR_DEFLECTION = 0.3  # rad; keeps small holes round where the linear bound would not
_SECTION_LEVEL = 0.5007  # just off the middle, where a symmetric mesh has vertices


def tessellate(solid: cq.Shape, deflection: float) -> trimesh.Trimesh:
    """A mesh within an absolute ``deflection``, in millimetres, of the solid."""
    copy = solid.copy()  # meshing a shape changes it, and would enlarge its bounding box
    BRepMesh_IncrementalMesh(copy.wrapped, deflection, False, _ANGULAR_DEFLECTION, False)
    corners = []
    for face in copy.Faces():
        location = TopLoc_Location()
        patch = BRep_Tool.Triangulation_s(face.wrapped, location)
        if patch is None:
            raise ExportError("a face could not be meshed")
        placed = location.Transformation()
        nodes = [patch.Node(k + 1).Transformed(placed).Coord() for k in range(patch.NbNodes())]
        triangles = np.array([patch.Triangle(k + 1).Get() for k in range(patch.NbTriangles())]) - 1
        inward = face.wrapped.Orientation() == TopAbs_Orientation.TopAbs_REVERSED
        corners.append(np.array(nodes)[triangles[:, ::-1] if inward else triangles])
    # Readers join triangles by their exact single-precision corners, so join them so here.
    points = np.concatenate(corners).reshape(-1, 3).round(7).astype(np.float32) + np.float32(0)
    vertices, faces = np.unique(points, axis=0, return_inverse=True)
    faces = faces.reshape(-1, 3)
    distinct = (faces != np.roll(faces, 1, axis=1)).all(axis=1)
    return trimesh.Trimesh(vertices, faces[distinct], process=False)


def write_stl(path: Path, mesh: trimesh.Trimesh) -> None:
    path.write_bytes(trimesh.exchange.stl.export_stl(mesh))


def write_glb(path: Path, components: Sequence[Component], deflection: float) -> None:
    """A scene to look at, in metres as glTF asks."""
    scene = trimesh.Scene()
    for component in components:
        if component.part not in scene.geometry:
            # Split along sharp edges, so that flat faces are shaded flat.
            mesh = trimesh.graph.smooth_shade(tessellate(component.solid, deflection), 0.6, None)
            *color, opacity = (*component.color, 1.0)[:4]
            material = trimesh.visual.material.PBRMaterial(
                name=component.part,
                baseColorFactor=[*np.power(color, 2.2), opacity],
                metallicFactor=0.1,
                roughnessFactor=0.6,
                alphaMode="BLEND" if opacity < 1 else "OPAQUE",
            )
            mesh.visual = trimesh.visual.TextureVisuals(material=material)
            scene.geometry[component.part] = mesh.apply_scale(1e-3)
        moved, matrix = component.location.wrapped.Transformation(), np.eye(4)
        matrix[:3] = [[moved.Value(row, column) for column in range(1, 5)] for row in range(1, 4)]
        matrix[:3, 3] *= 1e-3
        scene.graph.update(component.name, matrix=matrix, geometry=component.part)
    path.write_bytes(trimesh.exchange.gltf.export_glb(scene, include_normals=True))


def read_stl(path: Path) -> trimesh.Trimesh:
    with path.open("rb") as file:
        mesh = trimesh.load_mesh(file, file_type="stl")
    if not mesh.is_volume:
        raise ExportError("it is not a watertight volume that faces outward")
    return mesh


def middle_section(mesh: trimesh.Trimesh) -> list[NDArray[Any]]:
    """The closed loops at half the mesh's height, as complex points."""
    low, high = mesh.bounds[:, 2]
    level = low + _SECTION_LEVEL * (high - low)
    # Each crossed edge is cut from its lower end, so both its triangles get the same point.
    edges = mesh.vertices[mesh.edges]
    edges = edges[(edges[:, 0, 2] < level) != (edges[:, 1, 2] < level)]
    lower, upper = np.where(edges[:, :1, 2:] < level, edges, edges[:, ::-1]).transpose(1, 0, 2)
    cuts = lower + (upper - lower) * (level - lower[:, 2:]) / (upper[:, 2:] - lower[:, 2:])
    lines = shapely.line_merge(shapely.multilinestrings(cuts[:, :2].reshape(-1, 2, 2)))
    loops = shapely.get_parts(lines)
    if not len(loops) or not shapely.is_closed(loops).all():
        raise ExportError("its middle section is not closed")
    return [shapely.get_coordinates(loop)[:-1] @ np.array([1, 1j]) for loop in loops]
