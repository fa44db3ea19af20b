"""The model of docs/model.md in plain Python, to test and benchmark the compiled code against.

It shares no algorithm with the product, and covers the paper's model alone: a counter on every
door, no closures, and a walker who may go anywhere.
"""
