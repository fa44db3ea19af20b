"""`crowdpath demo`: serve an invented airport whose simulated passengers feed its counters."""

import argparse

from crowdpath.commands.demo.feed import DemoFeed
from crowdpath.commands.serve import add_address_arguments, serve
from crowdpath.settings import Settings, open_store
from loaders.generated.demo import TELLING_TRIP, demo_venue, demo_venue_on_the_globe

_WELCOME = """
The demo airport is venue "{venue}" in {store}.
Venue "{on_the_globe}" is the same in longitude and latitude, for map libraries.

  Map      {address}/?venue={venue}
  GraphQL  {address}/graphql

Paste this there, and then try FASTEST and SHORTEST:

{{
  route(venue: "{venue}", objective: LEAST_CROWDED,
        from: {{partition: "{origin}"}}, to: {{partition: "{destination}"}}) {{
    ... on Route {{ distance duration contact steps {{ text }} }}
    ... on NoRoute {{ message }}
  }}
}}

Stop with Ctrl-C.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_address_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    settings = Settings.from_environment()
    # The feed has a store of its own: half an hour of reports may outlast a request's deadline.
    with open_store(settings, serving=True) as store, open_store(settings) as patient_store:
        feed = DemoFeed(patient_store, demo_venue())
        globe_feed = DemoFeed(patient_store, demo_venue_on_the_globe())

        def welcome(address: str) -> None:
            origin, destination = TELLING_TRIP
            text = _WELCOME.format(
                venue=feed.venue_id,
                on_the_globe=globe_feed.venue_id,
                store=store.description,
                address=address,
                origin=origin,
                destination=destination,
            )
            print(text, flush=True)

        with feed.running(), globe_feed.running():
            serve(store, settings, host=arguments.host, port=arguments.port, on_listening=welcome)
