"""Small building models made of boxes, written as IFC text."""

import math

STOREY_HEIGHT = 3.0


class Model:
    """Boxes are (west, south, east, north) in metres, and heights are above their storey."""

    def __init__(self, schema="IFC4", *, millimetres=False, storeys=("Ground", "Upper"), base=0):
        self.schema, self._scale, self._base = schema, 1000 if millimetres else 1, base
        self.lines = []
        self.origin = self.add(f"IFCAXIS2PLACEMENT3D({self._point(0, 0, 0)},$,$)")
        self.context = self.add(
            f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{self.origin},$)"
        )
        unit = self.add(f"IFCSIUNIT(*,.LENGTHUNIT.,{'.MILLI.' if millimetres else '$'},.METRE.)")
        units = self.add(f"IFCUNITASSIGNMENT(({unit}))")
        self.project = self.add(
            f"IFCPROJECT('project',$,'Test house',$,$,$,$,({self.context}),{units})"
        )
        self._up = self.add("IFCDIRECTION((0.,0.,1.))")
        self._storeys = [
            self.add(f"IFCBUILDINGSTOREY('storey{at}',$,'{name}',$,$,$,$,$,.ELEMENT.,$)")
            for at, name in enumerate(storeys)
        ]

    def add(self, entity):
        self.lines.append(f"#{len(self.lines) + 1}={entity};")
        return f"#{len(self.lines)}"

    def space(self, id, box, storey=0, name="Room", height=2.7, shape=None, floor=0):
        shape = shape or self._body([(box, floor, floor + height)], storey)
        space = self.add(
            f"IFCSPACE('{id}',$,'{id.upper()}',$,$,{shape},'{name}',.ELEMENT.,.INTERNAL.,$)"
        )
        self._relate("IFCRELAGGREGATES", self._storeys[storey], f"({space})")

    def footprint(self, box):
        """A shape for a space, of just the line around its floor."""
        west, south, east, north = box
        corners = [(west, south), (east, south), (east, north), (west, north)]
        points = [self._point(*corner) for corner in corners]
        ring = self.add(f"IFCPOLYLINE(({','.join([*points, points[0]])}))")
        return self._shape("'FootPrint','Curve2D'", [ring], 0)

    def wall(self, box, storey=0, kind="IFCWALL"):
        return self._element(kind, f"wall{len(self.lines)}", [(box, 0, STOREY_HEIGHT)], storey)

    def hole(self, id, wall, box, storey=0, sill=0.0):
        hole = self._element("IFCOPENINGELEMENT", id, [(box, sill, 2.1)], storey)
        self._relate("IFCRELVOIDSELEMENT", wall, hole)
        return hole

    def door(self, id, wall, box, storey=0, width=0.9):
        hole = self.hole(f"{id}-hole", wall, box, storey)
        more = ",$,$,$" if self.schema == "IFC4" else ""
        door = self.add(f"IFCDOOR('{id}',$,$,$,$,$,$,$,$,{self._numbers(width)}{more})")
        self._relate("IFCRELFILLSELEMENT", hole, door)

    def flight(self, id, west, south, first=0, last=15, storey=0):
        """It rises eastwards. Fifteen steps make a storey."""
        steps = [
            ((west + 0.25 * at, south, west + 0.25 * (at + 1), south + 1), 0.2 * at, 0.2 * (at + 1))
            for at in range(first, last)
        ]
        self.add(f"IFCSTAIR('{id}',$,$,$,$,{self._body(steps, storey)},$,.NOTDEFINED.)")

    def lift(self, id, box, height):
        self.add(
            f"IFCTRANSPORTELEMENT('{id}',$,$,$,$,{self._body([(box, 0, height)], 0)},$,.ELEVATOR.)"
        )

    def map_conversion(self, system, easting, northing, degrees):
        crs = self.add(f"IFCPROJECTEDCRS('{system}',$,$,$,$,$,$)")
        axis = f"{math.cos(math.radians(degrees)):f},{math.sin(math.radians(degrees)):f}"
        self.add(f"IFCMAPCONVERSION({self.context},{crs},{easting:f},{northing:f},0.,{axis},$)")

    def text(self):
        head = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');"
        parts = ["ISO-10303-21;", "HEADER;", head, f"FILE_SCHEMA(('{self.schema}'));", "ENDSEC;"]
        return "\n".join([*parts, "DATA;", *self.lines, "ENDSEC;", "END-ISO-10303-21;", ""])

    def save(self, path):
        path.write_text(self.text(), encoding="utf-8")
        return path

    def _element(self, kind, id, boxes, storey):
        more = ",$" if self.schema == "IFC4" else ""
        return self.add(f"{kind}('{id}',$,$,$,$,{self._body(boxes, storey)},${more})")

    def _body(self, boxes, storey):
        return self._shape("'Body','SweptSolid'", [self._solid(*box) for box in boxes], storey)

    def _shape(self, kind, items, storey):
        at = self._point(0, 0, self._base + storey * STOREY_HEIGHT)
        placement = self.add(f"IFCLOCALPLACEMENT($,{self.add(f'IFCAXIS2PLACEMENT3D({at},$,$)')})")
        shape = self.add(f"IFCSHAPEREPRESENTATION({self.context},{kind},({','.join(items)}))")
        return f"{placement},{self.add(f'IFCPRODUCTDEFINITIONSHAPE($,$,({shape}))')}"

    def _solid(self, box, bottom, top):
        west, south, east, north = box
        middle = self.add(
            f"IFCAXIS2PLACEMENT2D({self._point((west + east) / 2, (south + north) / 2)},$)"
        )
        size = self._numbers(east - west, north - south)
        profile = self.add(f"IFCRECTANGLEPROFILEDEF(.AREA.,$,{middle},{size})")
        at = self.add(f"IFCAXIS2PLACEMENT3D({self._point(0, 0, bottom)},$,$)")
        return self.add(
            f"IFCEXTRUDEDAREASOLID({profile},{at},{self._up},{self._numbers(top - bottom)})"
        )

    def _relate(self, kind, one, other):
        self.add(f"{kind}('relation{len(self.lines)}',$,$,$,{one},{other})")

    def _point(self, *position):
        return self.add(f"IFCCARTESIANPOINT(({self._numbers(*position)}))")

    def _numbers(self, *lengths):
        return ",".join(f"{length * self._scale:f}" for length in lengths)


def house(schema="IFC4", **options):
    """A hall with stairs to a gallery. North of it lie an office and a store, east a lounge."""
    model = Model(schema, **options)
    model.space("hall", (0, 0, 12, 4), name="Flur")
    model.space("lounge", (12, 0, 16, 4))
    model.space("office", (0, 4.2, 4, 8), name="Büro")
    model.space("store", (4, 4.2, 8, 8))
    model.space("gallery", (0, 0, 12, 4), storey=1)
    north = model.wall((0, 4, 16, 4.2))
    # The office and the store are drawn to the middle of the wall between them.
    between = model.wall((3.9, 4.2, 4.1, 8))
    model.hole("hatch", between, (3.8, 5, 4.2, 6), sill=1.0)
    model.door("d1", north, (1, 3.5, 1.9, 5.5))
    model.hole("lining", model.wall((0, 3.98, 3, 4)), (1, 3.9, 1.9, 4.1))
    model.hole("arch", north, (5, 3.9, 6.5, 4.3))
    model.door("main", model.wall((-1.5, 0, 0, 4)), (-1.6, 1, 0.1, 2.2), width=1.2)
    model.flight("stairs", 6, 0)
    return model
