"""The largest file that is read."""

# These bound the memory that one file can take.
MAX_FILE_BYTES = 20_000_000
MAX_UNPACKED = 200_000_000
MAX_ROWS = 1_100_000  # a little over the 1,048,576 rows of an xlsx sheet
MAX_CELLS = 6_000_000
TOO_MANY = (
    f"The file is over the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. "
    "Export fewer rows or columns."
)


def too_large(limit: float) -> str:
    return f"The file is over the limit of {limit / 1e6:g} MB. Export a shorter stretch."


def unpacks_too_large(limit: float) -> str:
    return (
        f"The workbook unpacks to over the limit of {limit / 1e6:g} MB. Save the one sheet as CSV."
    )
