"""A bar for the words of each match band."""

from engine.project.statistics import Analysis, band_title
from gui.dialogs.bar_chart import Bar, BarChart

# As in the grid: green is exact, and amber is fuzzy.
_COLOURS = {"repetitions": "web", "101": "good", "100": "good", "no match": "accent", "locked": "ghost"}


class BandChart(BarChart):
    def __init__(self) -> None:
        super().__init__("Words by match band")
        self.show_analysis(Analysis(""))

    def show_analysis(self, analysis: Analysis) -> None:
        total = max(analysis.total.words, 1)
        self.show_bars(
            [
                Bar(band_title(band), count.words, f"{count.words / total:.0%}", _COLOURS.get(band, "warning"))
                for band, count in analysis.bands.items()
            ]
        )
