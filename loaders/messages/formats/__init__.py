"""Vendors' formats, by their names in the devices file and in a webhook's path.

Each was written from published descriptions, and tried on no device. docs/devices.md marks what
is unverified. To add one, write a module with a `Format`, and list it here.
"""

from loaders.messages.formats import (
    axis_object_analytics,
    axis_people_counter,
    fiware,
    hikvision,
    lorawan,
    meraki,
    milesight,
    xovis,
)
from loaders.messages.measurements import Format

FORMATS: dict[str, Format] = {
    "xovis": xovis.FORMAT,
    "milesight": milesight.FORMAT,
    "axis-people-counter": axis_people_counter.FORMAT,
    "axis-object-analytics": axis_object_analytics.FORMAT,
    "hikvision": hikvision.FORMAT,
    "meraki": meraki.FORMAT,
    "things-stack": lorawan.THINGS_STACK,
    "chirpstack": lorawan.CHIRPSTACK,
    "fiware": fiware.FORMAT,
}
