"""The storeys of a stick, as a spec gives them."""
