"""Waits for the demo that writes to the given log, and asks it for a route and for the map."""

import json
import re
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

ROUTE = """{ route(venue: "demo", from: {partition: "entrance-hall"}, to: {partition: "gate-b4"}) {
  ... on Route { distance geometry steps { text } } } }"""

fetch = build_opener(ProxyHandler({})).open


def address_once_ready(log: Path) -> str:
    for _ in range(400):
        if found := re.search(r"http://127\.0\.0\.1:\d+", log.read_text()):
            with suppress(OSError), fetch(f"{found[0]}/readyz"):
                return found[0]
        time.sleep(1)
    raise SystemExit("the installed demo did not get ready")


address = address_once_ready(Path(sys.argv[1]))
body, headers = json.dumps({"query": ROUTE}).encode(), {"Content-Type": "application/json"}
answer = json.load(fetch(Request(f"{address}/graphql", body, headers)))
if "errors" in answer:
    raise SystemExit(answer["errors"])
for page in ("", "graphql"):
    html = fetch(Request(f"{address}/{page}", headers={"Accept": "text/html"})).read().decode()
    for file in re.findall(r'<(?:script|link)[^>]* (?:src|href)="([^"]+)"', html):
        fetch(f"{address}/{file}")
fetch(f"{address}/metrics")
print(f"the map, the IDE, and a route of {answer['data']['route']['distance']:.0f} m.")
