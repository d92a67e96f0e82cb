"""Ward outlines as drawn, made into valid polygons that neither overlap nor leave slivers between them."""

from dataclasses import dataclass

import numpy as np
import shapely

SLIVER_WIDTH_M = 20.0  # a hole of a smaller mean width is a drawing error, not a lake or a cantonment


@dataclass(frozen=True, eq=False)
class Repaired:
    polygons: np.ndarray
    outline: shapely.Geometry
    invalid: list[int]
    slivers: int
    sliver_m2: float
    overlap_m2: np.ndarray  # what each polygon gave up to those before it


def areal(geometries: np.ndarray) -> np.ndarray:
    """Valid polygons of the same ground, with no stray lines or points. One with no area becomes empty."""
    mended = geometries.copy()
    broken = ~shapely.is_valid(mended)
    mended[broken] = shapely.make_valid(mended[broken], method="structure", keep_collapsed=False)
    kinds = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
    for index in np.flatnonzero(~np.isin(shapely.get_type_id(mended), kinds)):
        parts = shapely.get_parts(shapely.get_parts(mended[index]))
        mended[index] = shapely.union_all([shapely.Polygon(), *parts[shapely.area(parts) > 0]])
    return mended


def repair(geometries: np.ndarray, sliver_width_m: float = SLIVER_WIDTH_M) -> Repaired:
    """Coordinates are in metres. Ground that two polygons claim goes to the earlier one, and a sliver to the
    polygon that borders most of it.

    >>> boxes = np.array([shapely.box(0, 0, 110, 100), shapely.box(100, 0, 200, 100)])
    >>> shapely.area(repair(boxes).polygons).tolist()
    [11000.0, 9000.0]
    """
    invalid = np.flatnonzero(~shapely.is_valid(geometries)).tolist()
    polygons = areal(geometries)
    drawn_m2 = shapely.area(polygons)
    outline = shapely.union_all(polygons)
    tree = shapely.STRtree(polygons.copy())
    if drawn_m2.sum() - outline.area > 1:
        for later, earlier in tree.query(polygons, predicate="intersects").T:
            if earlier < later:
                rest = shapely.difference(polygons[later], tree.geometries[earlier])
                polygons[later] = areal(np.array([rest]))[0]
    overlap_m2 = drawn_m2 - shapely.area(polygons)

    rings = [ring for part in shapely.get_parts(outline) for ring in part.interiors]
    holes = np.array([shapely.Polygon(ring) for ring in rings], object)
    slivers = holes[2 * shapely.area(holes) < sliver_width_m * shapely.length(holes)]
    slivers = slivers[~shapely.intersects(outline, shapely.point_on_surface(slivers))]  # islands stay
    if len(slivers):
        owners = np.array([_longest_border(sliver, tree) for sliver in slivers])
        for owner in np.unique(owners):
            joined = shapely.union_all([polygons[owner], *slivers[owners == owner]])
            polygons[owner] = areal(np.array([joined]))[0]
        outline = shapely.union_all([outline, *slivers])
    return Repaired(polygons, outline, invalid, len(slivers), float(shapely.area(slivers).sum()), overlap_m2)


def _longest_border(sliver: shapely.Polygon, tree: shapely.STRtree) -> int:
    rim = sliver.buffer(0.5, quad_segs=1)
    near = np.sort(tree.query(rim))
    local = areal(shapely.clip_by_rect(tree.geometries[near], *rim.buffer(1, quad_segs=1).bounds))
    return int(near[np.argmax(shapely.area(shapely.intersection(local, rim)).round(2))])


def stray_vertex(polygon: shapely.Geometry) -> tuple[float, float, float, float]:
    """The vertex that lies farthest out, how far it is from all the others, and how wide they are.

    >>> stray_vertex(shapely.Polygon([(0, 0), (3, 0), (3, -90), (3, 4), (0, 4)]))
    (3.0, -90.0, 90.0, 5.0)
    """
    distinct = np.unique(shapely.get_coordinates(polygon) @ [1, 1j])  # faster than comparing rows
    points = np.column_stack([distinct.real, distinct.imag])
    if len(points) < 4:
        return 0.0, 0.0, 0.0, 0.0
    far = np.hypot(*(points - np.median(points, axis=0)).T).argmax()
    rest = np.delete(points, far, axis=0)
    x, y = points[far].tolist()
    return x, y, float(np.hypot(*(rest - (x, y)).T).min()), float(np.hypot(*np.ptp(rest, axis=0)))
