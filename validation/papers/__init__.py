"""The five papers: their figures beside those that `keelsim study` gives."""

from . import drillship, inland, tanker, trawler, yangtze

PAPERS = [each.PAPER for each in (drillship, trawler, tanker, yangtze, inland)]
