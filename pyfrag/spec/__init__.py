"""The spec language: YAML, schema, variables, cases and sampling."""
