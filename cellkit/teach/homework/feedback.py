"""The pages that marking writes: feedback for each student, and a summary of the class."""

import html
from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import mean

from ...display import ALERT_COLOR, cell_color
from ...wording import amount, counted
from .questions import OUT_OF, TOTAL
from .results import MARK_DECIMALS, Result
from .scoring.items import Item, Verdict

_STYLE = f"""
body {{ max-width: 60em; margin: 2em auto; padding: 0 1em; font: 16px/1.45 system-ui, sans-serif }}
table {{ width: 100%; border-collapse: collapse }}
th, td {{ padding: 0.35em 0.6em; text-align: left; vertical-align: top; overflow-wrap: break-word }}
tr {{ border-top: 1px solid #ddd }}
tr.why {{ border-top: 0; background: #f6f6f6 }}
.full {{ color: {cell_color(0)} }}
.lost {{ color: {ALERT_COLOR}; font-weight: bold }}
.marks {{ white-space: nowrap }}
.lines {{ white-space: pre-line }}
.wide {{ overflow-x: auto }}
@media (max-width: 32em) {{
  body {{ padding: 0 0.5em; font-size: 14px }}
  th, td {{ padding: 0.3em 0.25em }}
}}
"""


def feedback_page(result: Result) -> str:
    """What a student is given. It names no other student, and so repeats no note."""
    title = f"Homework feedback for student {result.student}"
    if result.total is None:
        reason = "No workbook of yours could be marked yet. Please speak to your lecturer."
        return _page(title, [_tag("p", reason)])
    body = [f"<p><b>You have {amount(result.total)} of {TOTAL} marks.</b></p>"]
    if any(item.verdict is Verdict.FOLLOWS for item in result.items):
        follows = (
            "A wrong value costs marks only once. Where you carried on correctly from one, "
            "your answer earns its marks, although it differs from the right answer."
        )
        body.append(_tag("p", follows))
    header = ["question", "your answer", "right answer", "verdict", "marks"]
    body.append(_table(header, map(_item_rows, result.items)))
    return _page(title, body)


def summary_page(results: Sequence[Result], problems: Sequence[str]) -> str:
    """What the lecturer reads: the files to look at, the marks by topic, and the usual mistakes."""
    marked = [result for result in results if result.items]
    totals = [result.total for result in results if result.total is not None]
    body = [_tag("p", headline(totals, len(results)))]
    if problems:
        body.append(_tag("h2", "Files to look at"))
        body.append("<ul>" + "".join(_tag("li", problem) for problem in problems) + "</ul>")
    if marked:
        body.append(_tag("h2", "Marks by topic"))
        header = ["topic", "mean", "out of", "students with full marks"]
        body.append(_table(header, (_topic_row(topic, marked) for topic in OUT_OF)))
        body.append(_tag("h2", "The usual mistakes"))
        body.append(_mistakes_table(marked))
    return _page("Homework: how the class did", body)


def headline(totals: Sequence[float], n_students: int) -> str:
    """How many students have a mark, and how high the marks are."""
    sentence = f"Marked: {len(totals)} of {counted(n_students, 'student')}."
    if not totals:
        return sentence
    return f"{sentence} Out of {TOTAL}, the mean is {mean(totals):.1f}."


def _item_rows(item: Item) -> str:
    """An answer, and under it the advice and the working if it lost marks."""
    look = "full" if item.judgement.share == 1 else "lost"
    marks = f"{amount(round(item.marks, MARK_DECIMALS))} of {amount(item.out_of)}"
    texts = "".join(_tag("td", text, "lines") for text in (item.label, item.given, item.right))
    row = f"<tr>{texts}{_tag('td', item.verdict, look)}{_tag('td', marks, 'marks')}</tr>"
    why = [f"{_tag('b', m.title + '.')} {html.escape(m.advice)}" for m in item.judgement.mistakes]
    if item.working and look == "lost":
        why.append(html.escape(item.working))
    if not why:
        return row
    return f'{row}<tr class="why"><td colspan="5">{"<br>".join(why)}</td></tr>'


def _topic_row(topic: str, marked: Sequence[Result]) -> str:
    marks = [result.marks[topic] for result in marked]
    n_full = marks.count(OUT_OF[topic])
    return _row([topic.replace("_", " "), f"{mean(marks):.1f}", OUT_OF[topic], n_full])


def _mistakes_table(marked: Sequence[Result]) -> str:
    counts = Counter(mistake for result in marked for mistake in result.mistakes)
    if not counts:
        return _tag("p", "No student made one of the usual mistakes.")
    commonest_first = sorted(counts, key=lambda mistake: (-counts[mistake], mistake.title))
    rows = (_row([m.title, counts[m], m.advice]) for m in commonest_first)
    return _table(["mistake", "students", "what to tell them"], rows)


def _tag(name: str, text: object, look: str = "") -> str:
    """An element that holds text. Whatever a student wrote passes through here."""
    attribute = f' class="{look}"' if look else ""
    return f"<{name}{attribute}>{html.escape(str(text))}</{name}>"


def _row(values: Iterable[object], kind: str = "td") -> str:
    return "<tr>" + "".join(_tag(kind, value) for value in values) + "</tr>"


def _table(header: Sequence[str], rows: Iterable[str]) -> str:
    lines = ['<div class="wide"><table>', _row(header, "th"), *rows, "</table></div>"]
    return "\n".join(lines)


def _page(title: str, body: Iterable[str]) -> str:
    lines = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        _tag("title", title),
        f"<style>{_STYLE}</style>",
        _tag("h1", title),
        *body,
        "</html>\n",
    ]
    return "\n".join(lines)
