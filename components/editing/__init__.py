"""What each of the user's actions means for the study."""

from components.editing.applying import apply

__all__ = ["apply"]
