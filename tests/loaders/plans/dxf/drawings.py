"""Small CAD drawings."""

import ezdxf

METRES, MILLIMETRES, INCHES = 6, 4, 1


class Drawing:
    """Drawn in metres, and saved in `per_metre` units."""

    def __init__(self, per_metre=1, stated=METRES, version="R2010", west=0):
        self.document = ezdxf.new(version, units=stated)
        self.space, self._scale, self._west = self.document.modelspace(), per_metre, west

    def at(self, x, y):
        return (x + self._west) * self._scale, y * self._scale

    def box(self, layer, west, south, east, north):
        corners = [(west, south), (east, south), (east, north), (west, north)]
        self.space.add_lwpolyline(
            [self.at(*c) for c in corners], close=True, dxfattribs={"layer": layer}
        )

    def room(self, label, *box, layer="A-AREA"):
        self.box(layer, *box)
        at = self.at(box[0] + 1, box[1] + 1)
        self.space.add_mtext(label, dxfattribs={"layer": "A-AREA-IDEN", "insert": at})

    def door(self, x, y, rotation=0):
        """A block of a leaf and its swing. Unturned, its doorway runs 0.9 m east of the hinge."""
        if "door" not in self.document.blocks:
            block = self.document.blocks.new("door")
            block.add_line((0, 0), (0, 0.9))
            block.add_arc((0, 0), 0.9, 0, 90)
        insert = self.space.add_blockref(
            "door", self.at(x, y), {"layer": "A-DOOR", "rotation": rotation}
        )
        insert.set_scale(self._scale)

    def save(self, path, **options):
        self.document.saveas(path, **options)
        return path
