"""What one reading of a file collects: problems, questions, and remarks."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.errors import CaseError, quoted, suggestion

_MOST_PROBLEMS = 1000


@dataclass(frozen=True)
class Question:
    """Something that the file leaves open. `options` maps each answer to its meaning."""

    key: str
    text: str
    options: Mapping[str, str]


class Unclear(CaseError):
    """A file that cannot be read until its questions are answered and its other problems mended."""

    def __init__(self, questions: list[Question], others: list[str]) -> None:
        self.questions, self.others = questions, others
        asked = [
            f"{q.text} Say which with --assume: " + "; ".join(f"{q.key}={v} ({text})" for v, text in q.options.items())
            for q in questions
        ]
        super().__init__(*asked, *others)


@dataclass
class Reading:
    answers: Mapping[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)  # what was passed over or converted
    problems: list[str] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)

    def problem(self, place: str, text: str) -> None:
        self.problems.append(f"{place}: {text}" if place else text)
        if len(self.problems) >= _MOST_PROBLEMS:
            self.finish()

    def ask(self, key: str, text: str, options: Mapping[str, str]) -> str:
        """The answer given. Without one the reading will fail, and carries on with any option to find all else."""
        if (answer := self.answers.get(key)) is not None and answer in options:
            return answer
        if answer is not None:
            raise CaseError(f"{key}: {quoted(answer)} is no answer here. {suggestion(answer, options)}")
        self.questions.setdefault(key, Question(key, text, options))
        return next(iter(options))

    def finish(self) -> None:
        if self.questions:
            raise Unclear(list(self.questions.values()), self.problems)
        if self.problems:
            raise CaseError(*self.problems)
