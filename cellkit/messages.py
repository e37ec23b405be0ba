"""Messages that keep a fact apart from its remedies, so that each audience can word them.

A fact is written in the field's words and names no argument or function. A remedy is data: an
argument to change, a call to make, or something that anyone can do. Python users see every remedy,
the page shows those for which it has a control, and a report shows only what needs neither.

>>> longer = Change("increase", "time_limit", purpose="to search for longer")
>>> message = Message("The time ran out.", longer)
>>> print(message)
The time ran out. To search for longer, increase `time_limit`.
>>> message.worded(Page({"time_limit": "Time limit"}))
'The time ran out. To search for longer, increase “Time limit”.'
>>> message.worded(REPORT)
'The time ran out.'
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Change:
    """Change an argument.

    Args:
        verb: What to do with the argument.
        argument: The argument's name in Python.
        values: The values worth offering, the likeliest first. To increase or reduce a number,
            this is one value that would be enough. With no values, the user must choose.
        purpose: How the sentence begins, such as "to skip these rows" or "if they are times".
    """

    verb: Literal["set", "increase", "reduce", "omit"]
    argument: str
    values: Sequence[Any] = ()
    purpose: str = ""


@dataclass(frozen=True)
class Call:
    """Run some Python, such as `advise(shop)`. Only Python users are told of it."""

    code: str
    purpose: str = ""


# A plain sentence is a remedy that needs neither code nor a control, such as "Correct the file.".
Remedy = Change | Call | str
Notes = tuple[str, ...]  # what a result tells its reader; each may be a `Message`

_MOST_VALUES_SHOWN = 4


class Audience:
    """A reader who sees neither code nor controls. Subclasses add what their readers can do."""

    def sentence(self, remedy: Remedy) -> str:
        """The remedy as a sentence, or "" if this audience cannot act on it."""
        if isinstance(remedy, str):
            return remedy
        action = self.action(remedy)
        if not action:
            return ""
        sentence = f"{remedy.purpose}, {action}." if remedy.purpose else f"{action}."
        return sentence[0].upper() + sentence[1:]

    def action(self, remedy: Change | Call) -> str:
        """What to do, such as "increase `max_size`", or "" if this audience cannot do it."""
        return ""


class Python(Audience):
    """A reader who calls the library."""

    def action(self, remedy: Change | Call) -> str:
        if isinstance(remedy, Call):
            return f"call `{remedy.code}`"
        if remedy.verb == "set":
            shown = [repr(value) for value in remedy.values[:_MOST_VALUES_SHOWN]]
            choices = [f"`{remedy.argument}={value}`" for value in shown or ["..."]]
            return "pass " + " or ".join(choices)
        return adjustment(remedy, f"`{remedy.argument}`")


@dataclass(frozen=True)
class Page(Audience):
    """A reader who has controls and sees no code.

    Args:
        labels: The label of the control for each argument that has one.
        options: For a control with a list of options, the label that it shows for each value.
    """

    labels: Mapping[str, str]
    options: Mapping[str, Mapping[Any, str]] = field(default_factory=dict)

    def action(self, remedy: Change | Call) -> str:
        if isinstance(remedy, Call) or remedy.argument not in self.labels:
            return ""
        control = f"“{self.labels[remedy.argument]}”"
        if remedy.verb != "set":
            return adjustment(remedy, control, to_omit="clear")
        if not remedy.values:
            return f"set {control}"
        values = remedy.values[:_MOST_VALUES_SHOWN]
        choices = [f"“{self._option(remedy.argument, value)}”" for value in values]
        return f"set {control} to " + " or ".join(choices)

    def _option(self, argument: str, value: Any) -> str:
        if isinstance(value, list):
            return ", ".join(map(str, value))
        return self.options.get(argument, {}).get(value, str(value))


PYTHON = Python()
REPORT = Audience()


class Message(str):
    """A fact with its remedies. As a string, it is worded for Python users.

    Args:
        fact: What is the case, in one or more whole sentences. If it is a `Message` itself, its
            remedies come first.
        remedies: What the reader can do about it, the likeliest first.
    """

    fact: str
    remedies: tuple[Remedy, ...]

    def __new__(cls, fact: str, *remedies: Remedy) -> "Message":
        if isinstance(fact, Message):
            return cls(fact.fact, *fact.remedies, *remedies)
        message = super().__new__(cls, _worded(fact, remedies, PYTHON))
        message.fact = fact
        message.remedies = remedies
        return message

    def worded(self, audience: Audience) -> str:
        """The fact, followed by the remedies that `audience` can act on."""
        return _worded(self.fact, self.remedies, audience)

    def after(self, opening: str) -> "Message":
        """The same message with some words before its fact, such as the place in a file."""
        return Message(opening + self.fact, *self.remedies)


def _worded(fact: str, remedies: Sequence[Remedy], audience: Audience) -> str:
    sentences = [audience.sentence(remedy) for remedy in remedies]
    return " ".join([fact, *filter(None, sentences)])


def adjustment(remedy: Change, name: str, to_omit: str = "leave out") -> str:
    """To increase, reduce or omit what an audience knows by this name."""
    verb = to_omit if remedy.verb == "omit" else remedy.verb
    enough = f" to {remedy.values[0]:,.12g}" if remedy.values else ""
    return f"{verb} {name}{enough}"
