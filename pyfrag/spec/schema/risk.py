"""Keys that every kind of study accepts: hazard, risk and expectations."""

from pyfrag.spec.schema.builders import Schema

KEYS: dict[str, Schema] = {}
WHOLE_SPEC: dict[str, Schema] = {}
