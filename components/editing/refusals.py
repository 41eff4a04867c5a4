"""The two ways in which an edit is dropped. One that is merely wrong stays as a draft."""


class StaleError(Exception):
    """What the edit was made for is gone. The message says why, to follow "since"."""


class UnknownEditError(Exception):
    """An edit that no control of the page sends."""
