"""One small map in each of OpenStreetMap's file formats."""

import json
from xml.sax.saxutils import quoteattr

import osmium
import shapely

from tests.loaders.plans.drawing import degrees, geometry, save_features


class Map:
    """Elements are given as a shape in metres and tags such as `indoor=room level=0`."""

    def __init__(self):
        self.nodes, self.node_tags, self.ways, self.relations, self.drawn = {}, {}, {}, {}, []

    def node(self, id, x, y, tags, **more):
        """Add it before the ways that go through it."""
        self.nodes[x, y], self.node_tags[id] = id, _tags(tags, more)
        self.drawn.append((f"node/{id}", shapely.Point(x, y), self.node_tags[id]))
        return self

    def way(self, id, shape, tags, **more):
        self._ring(id, getattr(shape, "exterior", shape), _tags(tags, more))
        self.drawn.append((f"way/{id}", shape, _tags(tags, more)))
        return self

    def multipolygon(self, id, shape, tags):
        """Its outer ring is in two ways."""
        outer = list(shape.exterior.coords)
        rings = [shapely.LineString(outer[:3]), shapely.LineString(outer[2:]), *shape.interiors]
        members = [self._ring(id * 1000 + n, ring, {}) for n, ring in enumerate(rings)]
        self.relations[id] = members, _tags(f"type=multipolygon {tags}", {})
        self.drawn.append((f"relation/{id}", shape, self.relations[id][1]))
        return self

    def xml(self, path):
        def tags(of):
            return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in of.items())

        lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
        for id, (lon, lat) in self._positions().items():
            own = tags(self.node_tags.get(id, {}))
            lines.append(f'<node id="{id}" lat="{lat}" lon="{lon}">{own}</node>')
        for id, (nodes, own) in self.ways.items():
            parts = "".join(f'<nd ref="{node}"/>' for node in nodes)
            lines.append(f'<way id="{id}">{parts}{tags(own)}</way>')
        for id, (ways, own) in self.relations.items():
            parts = "".join(f'<member type="way" ref="{way}" role=""/>' for way in ways)
            lines.append(f'<relation id="{id}">{parts}{tags(own)}</relation>')
        path.write_text("\n".join([*lines, "</osm>"]), encoding="utf-8")
        return path

    def pbf(self, path):
        with osmium.SimpleWriter(path) as writer:
            for element in osmium.FileProcessor(self.xml(path.with_name(".source.osm"))):
                writer.add(element)
        return path

    def overpass(self, path):
        """As `out body; >; out skel;` gives it: parts come last, and again without their tags."""
        positions = [
            {"type": "node", "id": id, "lon": lon, "lat": lat}
            for id, (lon, lat) in self._positions().items()
        ]
        elements = [
            {"type": "relation", "id": id, "tags": tags, "members": [_member(way) for way in ways]}
            for id, (ways, tags) in self.relations.items()
        ]
        elements += [
            {"type": "way", "id": id, "nodes": nodes, "tags": tags}
            for id, (nodes, tags) in self.ways.items()
        ]
        elements += [node | {"tags": self.node_tags.get(node["id"], {})} for node in positions]
        path.write_text(json.dumps({"version": 0.6, "elements": elements + positions}))
        return path

    def overpass_geometry(self, path):
        """As `out geom;` gives it: positions inside ways and members, and no bare nodes."""
        positions = {id: {"lon": lon, "lat": lat} for id, (lon, lat) in self._positions().items()}
        lines = {id: [positions[node] for node in nodes] for id, (nodes, _) in self.ways.items()}
        elements = [
            {"type": "node", "id": id, "tags": tags, **positions[id]}
            for id, tags in self.node_tags.items()
        ]
        elements += [
            {"type": "way", "id": id, "tags": tags, "geometry": lines[id]}
            for id, (_, tags) in self.ways.items()
            if tags
        ]
        for id, (ways, tags) in self.relations.items():
            members = [_member(way) | {"geometry": lines[way]} for way in ways]
            elements.append({"type": "relation", "id": id, "tags": tags, "members": members})
        path.write_text(json.dumps({"elements": elements}))
        return path

    def geojson(self, path):
        return save_features(path, self.features())

    def features(self):
        return [
            {"type": "Feature", "id": id, "properties": tags, "geometry": geometry(shape)}
            for id, shape, tags in self.drawn
        ]

    def _ring(self, id, ring, tags):
        nodes = [self.nodes.setdefault(at, 10_000 + len(self.nodes)) for at in ring.coords]
        self.ways[id] = nodes, tags
        return id

    def _positions(self):
        return {id: degrees(*at) for at, id in self.nodes.items()}


def _tags(text, more):
    return dict(pair.split("=") for pair in text.split()) | more


def _member(way):
    return {"type": "way", "ref": way, "role": ""}
