"""Print the schema: `python -m graphql_api.schema > schema.graphql`."""

from graphql import print_schema

from graphql_api.schema import build_schema

print(print_schema(build_schema()))
