"""How an analysis ends. The codes are the kernel's."""

from enum import IntEnum

# The channel, and the column of responses.csv, that says why a user's solver failed. It is text,
# and empty for every other analysis.
CAUSE = "cause"


class Status(IntEnum):
    OK = 0
    COLLAPSED = 1
    UNCONVERGED = 2
