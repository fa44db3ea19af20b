"""The models of docs/model.md and docs/flow-model.md in plain Python.

The compiled code is tested and benchmarked against it. It shares no algorithm with the product,
and assumes a counter on every door, no closures, and a walker who may go anywhere.
"""
