"""IMDF features, and archives of them."""

from collections import defaultdict

from tests.loaders.plans.drawing import box, geometry, line, save_features


def feature(kind, id, shape=None, **properties):
    return {
        "type": "Feature",
        "id": id,
        "feature_type": kind,
        "geometry": geometry(shape),
        "properties": properties,
    }


def level(ordinal, id=None, shape=None, **properties):
    shape = shape or box(-5, -5, 60, 60)
    return feature("level", id or f"L{ordinal}", shape, ordinal=ordinal, **properties)


def unit(id, shape, category="room", on="L0", **properties):
    return feature("unit", id, shape, category=category, level_id=on, **properties)


def opening(id, x, y, on="L0", category="pedestrian", **properties):
    """A metre wide, in a wall that runs north."""
    shape = line((x, y - 0.5), (x, y + 0.5))
    return feature("opening", id, shape, category=category, level_id=on, **properties)


def relationship(id, *through, category="traversal", direction="directed", **properties):
    origin, *between, destination = ({"id": each} for each in through)
    roles = {"origin": origin, "intermediary": between or None, "destination": destination}
    return feature(
        "relationship", id, category=category, direction=direction, **roles, **properties
    )


def hall_and_shop(**shop):
    return [
        level(0),
        unit("hall", box(0, 0, 10, 10), "walkway"),
        unit("shop", box(10, 0, 20, 10), **shop),
        opening("door", 10, 5),
    ]


def storeys(category, ordinals, shift=0):
    """On each level, `hall0`, a door `door0`, and east of it `link0`, moved `shift` m a level."""
    return [
        part
        for number, n in enumerate(ordinals)
        for part in (
            level(n),
            unit(f"hall{n}", box(0, 0, 10, 30), "walkway", f"L{n}"),
            unit(f"link{n}", box(10, number * shift, 14, number * shift + 4), category, f"L{n}"),
            opening(f"door{n}", 10, number * shift + 2, f"L{n}"),
        )
    ]


def save_archive(folder, features, suffix="geojson"):
    by_kind = defaultdict(list)
    for each in features:
        by_kind[each["feature_type"]].append(each)
    folder.mkdir(parents=True, exist_ok=True)
    for kind, of_kind in by_kind.items():
        save_features(folder / f"{kind}.{suffix}", of_kind)
    (folder / "manifest.json").write_text('{"version": "1.0.0", "language": "da-DK"}')
    return folder
