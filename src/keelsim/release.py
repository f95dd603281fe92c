"""The version of keelsim, which results, reports and workers carry."""

__version__ = "0.2.0"
