"""A ship, described as its single-line diagram is drawn, and wired here."""
