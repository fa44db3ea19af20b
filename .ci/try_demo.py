"""Waits for the demo that writes to the given log, and asks it for a route and for the map."""

import json
import re
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

ROUTE = """{ route(venue: "demo", from: {partition: "entrance-hall"}, to: {partition: "gate-b4"}) {
  ... on Route { distance } } }"""

fetch = build_opener(ProxyHandler({})).open


def address_once_ready(log: Path) -> str:
    for _ in range(180):
        if found := re.search(r"http://127\.0\.0\.1:\d+", log.read_text()):
            with suppress(OSError), fetch(f"{found[0]}/readyz"):
                return found[0]
        time.sleep(1)
    raise SystemExit("the installed demo did not get ready")


address = address_once_ready(Path(sys.argv[1]))
body, headers = json.dumps({"query": ROUTE}).encode(), {"Content-Type": "application/json"}
distance = json.load(fetch(Request(f"{address}/graphql", body, headers)))["data"]["route"][
    "distance"
]
(script,) = re.findall(r'<script[^>]* src="/?([^"]+)"', fetch(address).read().decode())
fetch(f"{address}/{script}")
print(f"The installed demo serves its map, and a route of {distance:.0f} m.")
