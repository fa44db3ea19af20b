"""Counters' live messages: our own payload, and those of vendors' devices.

A format turns a `Message` into `Measurement`s. The devices file ties each to a `Sensor` at one of
our doors or partitions, which makes it an `Observation`. `Decoder` does both steps.
"""
