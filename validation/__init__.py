"""What each model and study has been held against: `python -m validation`."""
