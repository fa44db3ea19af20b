"""The parts of small IndoorGML documents, as text."""


def polygon(*points):
    numbers = " ".join(str(number) for point in (*points, points[0]) for number in point)
    ring = f"<gml:LinearRing><gml:posList>{numbers}</gml:posList></gml:LinearRing>"
    return f"<gml:Polygon><gml:exterior>{ring}</gml:exterior></gml:Polygon>"


def cell(id, box, bottom=0, height=3, kind="CellSpace", more=""):
    """A solid, or with no `bottom` a flat polygon."""
    west, south, east, north = box
    corners = [(west, south), (east, south), (east, north), (west, north)]
    shape = f"<Geometry2D>{polygon(*corners)}</Geometry2D>"
    if bottom is not None:
        faces = (polygon(*((*each, z) for each in corners)) for z in (bottom, bottom + height))
        shape = f"<Geometry3D><gml:Solid>{''.join(faces)}</gml:Solid></Geometry3D>"
    return f'<{kind} gml:id="{id}">{more}<cellSpaceGeometry>{shape}</cellSpaceGeometry></{kind}>'


def state(cell):
    return f'<State gml:id="s-{cell}"><duality xlink:href="#{cell}"/></State>'


def transition(one, other, *line, prefix="s-"):
    ends = "".join(f'<connects xlink:href="#{prefix}{end}"/>' for end in (one, other))
    points = "".join(f"<gml:pos>{x} {y} 1</gml:pos>" for x, y in line)
    shape = f"<geometry><gml:LineString>{points}</gml:LineString></geometry>" * bool(line)
    return f'<Transition gml:id="{one}-{other}">{ends}{shape}</Transition>'


def boundary(id, start, end, kind="CellSpaceBoundary", more=""):
    face = polygon((*start, 0), (*end, 0), (*end, 2), (*start, 2))
    return f'<{kind} gml:id="{id}">{more}<geometry3D>{face}</geometry3D></{kind}>'


def save(tmp_path, *parts, head="", root=""):
    states = (state(part.split('"')[1]) for part in parts if "<cellSpaceGeometry>" in part)
    body = "\n".join([*parts, *states])
    path = tmp_path / "plan.xml"
    path.write_text(f"{head}<IndoorFeatures {root}>\n{body}</IndoorFeatures>", encoding="utf-8")
    return path
