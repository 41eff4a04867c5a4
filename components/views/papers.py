"""The Papers view: each source's idea, and its printed numbers beside ours."""

from dash import html
from dash.development.base_component import Component

from components.panels.controls import entry
from components.panels.papers import case_card, disagreements_card, rematch_card
from components.state.scene import Scene
from components.views.base import Regions, Tab
from tuning.evaluation import Paper, papers

RULE = (
    "Computed figures come from Loopwright's engine, with exact dead time. A figure agrees if it "
    "is within 1% of the printed one, or equal once rounded to the printed decimals."
)
DISAGREEMENTS = "disagreements"  # chosen in place of a paper


class PapersView(Tab):
    title = "Papers"

    def _chosen(self, scene: Scene) -> str:
        wanted = scene.view.paper
        return wanted if wanted in (*papers(), DISAGREEMENTS) else next(iter(papers()))

    def sidebar(self, scene: Scene) -> Regions:
        choices = {
            name: (paper.title, f"{paper.authors} · {len(paper.cases)} cases")
            for name, paper in papers().items()
        }
        choices[DISAGREEMENTS] = ("Only the disagreements", "From all the papers")
        entries = [
            entry("view.paper", name, *words, aria_pressed=name == self._chosen(scene))
            for name, words in choices.items()
        ]
        return {"plant": entries, "designs": [html.P(RULE, className="help")]}

    def readouts(self, scene: Scene) -> Regions:
        """Return the cases as readouts: Dash would take a second to mount this many cells."""
        paper = papers().get(self._chosen(scene))
        if not paper:
            return {"cases": [disagreements_card(each) for each in papers().values()]}
        rematch = [rematch_card(paper.rematch)] if paper.rematch else []
        return {"cases": [*rematch, *map(case_card, paper.cases)]}

    def main(self, scene: Scene) -> list[Component]:
        paper = papers().get(self._chosen(scene))
        return [
            html.Article(_about(paper) if paper else _about_disagreements(), className="prose"),
            html.Div(id="cases", className="cases"),
        ]


def _about(paper: Paper) -> list[Component]:
    total = len(paper.numbers)
    return [
        html.H2(paper.title),
        html.P(paper.idea),
        html.P(paper.citation, className="citation"),
        html.P(html.B(f"{total - len(paper.disagreements)} of {total} printed figures agree.")),
    ]


def _about_disagreements() -> list[Component]:
    total = sum(len(paper.numbers) for paper in papers().values())
    count = sum(len(paper.disagreements) for paper in papers().values())
    tally = html.B(f"{count} of {total} printed figures disagree.")
    return [
        html.H2("Where the papers and Loopwright disagree"),
        html.P([tally, " Choose a row to open its case."]),
    ]
