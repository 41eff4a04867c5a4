"""The parsed name of a field, which lessons share with the editors."""

from components.state.address import Address

__all__ = ["Address"]
