"""One student's result, from their pile of returned sheets."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...wording import amount, listing
from .answers import Answers
from .matching import Pile, Returned
from .questions import OUT_OF
from .scoring import score
from .scoring.items import Item
from .scoring.mistakes import Mistake
from .task import Task

MARK_DECIMALS = 2


@dataclass(frozen=True)
class Result:
    """A student's marks.

    Args:
        student: The student's ID.
        items: The marked answers. There are none if no mark could be given.
        notes: What the lecturer should look at.
    """

    student: str
    items: Sequence[Item]
    notes: Sequence[str]

    @property
    def marks(self) -> dict[str, float]:
        """The marks for each topic, or nothing if no mark could be given."""
        if not self.items:
            return {}
        return {
            topic: round(sum(i.marks for i in self.items if i.topic == topic), MARK_DECIMALS)
            for topic in OUT_OF
        }

    @property
    def total(self) -> float | None:
        """The sum of the marks, or None if no mark could be given."""
        return round(sum(self.marks.values()), MARK_DECIMALS) if self.items else None

    @property
    def mistakes(self) -> set[Mistake]:
        """The usual mistakes that the student made."""
        return {mistake for item in self.items for mistake in item.judgement.mistakes}


def result_of(task: Task, pile: Pile) -> Result:
    """Mark the student's one set of answers. Between two different sets, the lecturer chooses."""
    notes = list(pile.notes)
    if not pile.sheets:
        return Result(task.student, [], notes or ["No workbook was returned."])

    answered = [sheet for sheet in pile.sheets if sheet.contents.answers] or pile.sheets
    results = [_marked(task, sheet) for sheet in answered]
    if any(result.items != results[0].items for result in results):
        totals = [
            f"{sheet.name} ({_would_earn(result)})"
            for sheet, result in zip(answered, results, strict=True)
        ]
        notes.append(
            f"There are different sets of answers, in {', '.join(totals)}. "
            "Keep the one that counts, and mark again."
        )
        return Result(task.student, [], notes)
    if len(pile.sheets) > 1:
        names = ", ".join(dict.fromkeys(sheet.name for sheet in pile.sheets))
        notes.append(f"The questions came more than once, in {names}. {answered[0].name} is used.")
    return Result(task.student, results[0].items, [*notes, *results[0].notes])


def _marked(task: Task, sheet: Returned) -> Result:
    name, contents = sheet
    if contents.lost:
        numbers = listing([str(number) for number in contents.lost])
        note = (
            f"{name} was altered: the table of question {numbers} cannot be found. "
            "Restore its row labels and column titles, and mark again."
        )
        return Result(task.student, [], [note])
    answers = Answers(contents.answers)
    items = score(task, answers)
    notes = []
    if not contents.answers:
        notes.append(f"{name} has no answers in its boxes.")
    if answers.unreadable:
        boxes = [f"{s.row} {s.column}: {answers.shown(s)}" for s in answers.unreadable]
        notes.append(
            f"In {name}, these answers cannot be read and earn nothing: {'; '.join(boxes)}. "
            "If you can tell what is meant, type it plainly in that file, and mark again."
        )
    return Result(task.student, items, notes)


def _would_earn(result: Result) -> str:
    return "no mark" if result.total is None else f"{amount(result.total)} marks"
