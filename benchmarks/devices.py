"""Whether `crowdpath ingest` keeps up with 2,000 devices that each push every 10 seconds.

    python -m benchmarks.devices [--store sqlite|neo4j] [--devices N] [--rounds N]

Each device is a Xovis sensor at a door of its own, and opens a connection for each push. They
first push at their real pace, and then as fast as they are taken, by webhook and over MQTT. Our
own payload over MQTT stands beside them. The senders, the broker and the store share this machine.
"""

import argparse
import asyncio
import json
import shutil
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import numpy as np
import psutil
from paho.mqtt.client import CallbackAPIVersion, Client

from benchmarks.measuring import print_ratio, seconds_of
from crowdmodel.instants import HOUR, SECOND, now
from crowdpath.settings import Settings, open_store
from devtools.neo4j_server import Neo4jServer
from graphstore import Store
from tests.building import door, room, venue
from tests.crowdpath.ingest.devices import counter
from tests.crowdpath.ingest.mosquitto import Mosquitto
from tests.crowdpath.ingest.processes import Ingest
from tests.fixtures.servers import TOKEN, wait_until

_PERIOD = 10
_CONNECTIONS = 500

_Push = tuple[str, str]


class Site:
    """The devices, and the pushes that they have made so far."""

    def __init__(self, store: Store, devices: int, folder: Path) -> None:
        rooms = [room(f"r{n}", x=10 * n) for n in range(devices // 2 + 1)]
        doors = [door(f"d{n}", None, f"r{n // 2}", x=10 * (n // 2) + 5) for n in range(devices)]
        store.save_venue(venue(*rooms, *doors, id="site"))
        self.file = folder / "devices.toml"
        self.file.write_text(
            "".join(
                counter(format="xovis", device=f"s{n}", venue="site", door=f"d{n}")
                for n in range(devices)
            )
        )
        self.store, self.devices, self.people = store, devices, 0
        self.time, self._random = now() - HOUR, np.random.default_rng(0)

    def pushes(self, rounds: int, spell: Callable[[int, int, int, int], _Push]) -> list[_Push]:
        """The devices' clocks are spread over the period, as they are not synchronised."""
        counts = self._random.poisson(3, (rounds * self.devices, 2))
        self.people += int(counts.sum())
        step = _PERIOD * SECOND / self.devices
        times = self.time + np.ceil(step * np.arange(1, len(counts) + 1)).astype(int)
        self.time = int(times[-1])
        rows = enumerate(zip(times.tolist(), counts.tolist(), strict=True))
        return [spell(at % self.devices, stamp, *pair) for at, (stamp, pair) in rows]


def xovis(device: int, time: int, forward: int, backward: int) -> _Push:
    counts = [{"id": 1, "name": "fw", "value": forward}, {"id": 2, "name": "bw", "value": backward}]
    record = {"from": time - _PERIOD * SECOND, "to": time, "samples": 1, "counts": counts}
    logic = {"id": 1, "name": "Door", "info": "XLT_LINE_IN_OUT_COUNT", "records": [record]}
    push = {"sensor_info": {"serial_number": f"s{device}"}, "logics": [logic]}
    return f"xovis/s{device}", json.dumps({"logics_data": push})


def ours(device: int, time: int, forward: int, backward: int) -> _Push:
    report = {"time": time, "forward": forward, "backward": backward}
    return f"crowdpath/site/flows/d{device}", json.dumps(report)


async def post_all(url: str, pushes: list[_Push], per_second: float = np.inf) -> list[float]:
    """The seconds from when each push was due until its answer."""
    address, start = urlsplit(url), time.perf_counter()
    connections = asyncio.Semaphore(_CONNECTIONS)

    async def post(due: float, body: str) -> float:
        await asyncio.sleep(due - time.perf_counter())
        head = f"POST /xovis HTTP/1.1\r\nHost: h\r\nAuthorization: Bearer {TOKEN}\r\n"
        async with connections:
            reader, writer = await asyncio.open_connection(address.hostname, address.port)
            length = f"Connection: close\r\nContent-Length: {len(body)}\r\n\r\n"
            writer.write(f"{head}{length}{body}".encode())
            answer = await reader.read()
            writer.close()
        if not answer.startswith(b"HTTP/1.1 200"):
            raise RuntimeError(f"a push was answered with {answer!r}")
        return time.perf_counter() - due

    posts = (post(start + at / per_second, body) for at, (_, body) in enumerate(pushes))
    return await asyncio.gather(*posts)


def by_webhook(site: Site, running: Ingest, rounds: int) -> float:
    """Prints how the real pace is kept, and gives the most pushes a second."""
    asyncio.run(post_all(running.url, site.pushes(1, xovis)))
    pace, process = site.devices / _PERIOD, psutil.Process(running.process.pid)
    before = sum(process.cpu_times()[:2])
    waits = asyncio.run(post_all(running.url, site.pushes(rounds, xovis), pace))
    load = (sum(process.cpu_times()[:2]) - before) / (rounds * _PERIOD)
    print(
        f"at {pace:,.0f} pushes a second: answered in {1000 * statistics.median(waits):,.0f} ms "
        f"(median), {1000 * max(waits):,.0f} ms at most, on {load:.0%} of a core"
    )
    pushes = site.pushes(rounds, xovis)
    return len(pushes) / seconds_of(lambda: asyncio.run(post_all(running.url, pushes)))


def by_broker(site: Site, broker: Mosquitto, pushes: list[_Push]) -> float:
    """Messages a second, from the first one's publication until the store has the last."""
    client = Client(CallbackAPIVersion.VERSION2)
    client.max_inflight_messages = 1000
    client.connect("127.0.0.1", broker.port)
    client.loop_start()
    start = time.perf_counter()
    for topic, body in pushes:
        client.publish(topic, body, qos=1)
    wait_until(lambda: site.store.venues()[0].data_time >= site.time, 600)
    seconds = time.perf_counter() - start
    client.disconnect()
    client.loop_stop()
    return len(pushes) / seconds


@contextmanager
def ingest(folder: Path, environment: dict[str, str], *words: object) -> Iterator[Ingest]:
    running = Ingest(folder, environment, words)
    try:
        yield running
    finally:
        running.stop()


def measure(store_name: str, devices: int, rounds: int, stack: ExitStack) -> None:
    folder = Path(stack.enter_context(TemporaryDirectory()))
    environment = {"CROWDPATH_DB": str(folder / "crowdpath.db"), "CROWDPATH_STORE_TIMEOUT": "60"}
    if store_name == "neo4j":
        environment |= stack.enter_context(Neo4jServer(folder / "neo4j")).environment
    site = Site(
        stack.enter_context(open_store(Settings.from_environment(environment))), devices, folder
    )
    broker = Mosquitto(shutil.which("mosquitto") or "/usr/sbin/mosquitto", folder / "mosquitto")
    broker.start()
    stack.callback(broker.stop)

    with ingest(folder, environment, "http", "--port", 0, "--devices", site.file) as running:
        rates = {"Xovis by webhook": by_webhook(site, running, rounds)}
    with ingest(
        folder, environment, "mqtt", "--broker", broker.url, "--devices", site.file
    ) as each:
        each.await_log("subscribed")
        by_broker(site, broker, site.pushes(1, ours))
        rates["Xovis over MQTT"] = by_broker(site, broker, site.pushes(rounds, xovis))
        own = by_broker(site, broker, site.pushes(rounds, ours))
    for what, rate in rates.items():
        print_ratio(f"{what} ({rate:,.0f} a second) / ours over MQTT ({own:,.0f})", rate / own)
        print_ratio(f"{what} / what the devices send", rate * _PERIOD / devices, at_least=1)
    stored = sum(np.nansum(batch.counts) for batch in site.store.flows("site"))
    if stored != site.people:
        sys.exit(f"the store holds {stored:,.0f} people, but {site.people:,} were sent")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--store", choices=("sqlite", "neo4j"), help="default: both in turn")
    parser.add_argument("--devices", type=int, default=2000)
    parser.add_argument("--rounds", type=int, default=6, help="pushes of each device, in each part")
    arguments = parser.parse_args()
    for name in [arguments.store] if arguments.store else ["sqlite", "neo4j"]:
        print(f"{arguments.devices:,} devices on {name}", flush=True)
        with ExitStack() as stack:
            measure(name, arguments.devices, arguments.rounds, stack)


if __name__ == "__main__":
    main()
