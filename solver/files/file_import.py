"""What the import of one file collects: problems, questions, remarks, and how each table was understood."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.errors import CaseError, quoted, suggestion
from solver.language import tr

_MOST_PROBLEMS = 1000
ORDER_LISTS = "order-list/"  # begins the topic of all that is learnt from an order list


@dataclass(frozen=True)
class Question:
    """Something that the file leaves open. `options` maps each answer to its meaning."""

    key: str
    text: str
    options: Mapping[str, str]
    answer: str | None = None


class Unclear(CaseError):
    """A file that cannot be read until its questions are answered and its other problems mended."""

    def __init__(self, questions: list[Question], others: list[str]) -> None:
        self.questions, self.others = questions, others
        asked = [f"{question.text} Say which with --assume: {_as_arguments(question)}." for question in questions]
        super().__init__(*asked, *others)


def _as_argument(text: str) -> str:
    return f'"{text}"' if " " in text else text


def _as_arguments(question: Question) -> str:
    return "; ".join(f"{_as_argument(f'{question.key}={key}')} ({text})" for key, text in question.options.items())


@dataclass
class FileImport:
    answers: Mapping[str, str] = field(default_factory=dict)
    memory: Mapping[str, str] = field(default_factory=dict)  # what earlier readings have learnt
    learnt: dict[str, str] = field(default_factory=dict)  # answers that hold for the next file like this one
    remarks: list[str] = field(default_factory=list)  # what was left out or converted
    problems: list[str] = field(default_factory=list)
    asked: dict[str, Question] = field(default_factory=dict)  # answered or not
    tables: list[object] = field(default_factory=list)  # as `tables_read` gives them

    @property
    def questions(self) -> list[Question]:
        """Those still open."""
        return [question for question in self.asked.values() if question.answer is None]

    def problem(self, place: str, text: str) -> str:
        self.problems.append(f"{place}: {text}" if place else text)
        if len(self.problems) >= _MOST_PROBLEMS:
            self.finish()
        return self.problems[-1]

    def remark(self, text: str) -> None:
        if text not in self.remarks[-20:]:
            self.remarks.append(text)

    def recall(self, topic: str) -> str | None:
        return self.learnt.get(topic) or self.memory.get(topic)

    def answer(self, key: str, text: str, options: Mapping[str, str], *, remember: str | bool = False) -> str | None:
        """The answer given now or remembered. Without one the reading will fail, once it has found all else.

        `remember` keeps the answer for later files, under the question's key or under a topic of its own.
        """
        topic = key if remember is True else remember
        if (answer := self.answers.get(key)) is not None and answer not in options:
            raise CaseError(
                tr(
                    "{key}: {answer} is no answer here. {mend}",
                    key=key,
                    answer=quoted(answer),
                    mend=suggestion(answer, options),
                )
            )
        if topic and answer is not None:
            self.learnt[topic] = answer
        elif topic and (earlier := self.recall(topic)) in options:
            answer = earlier
        if key not in self.asked or (answer is None and self.asked[key].answer is not None):
            self.asked[key] = Question(key, text, options, answer)
        return answer

    def ask(self, key: str, text: str, options: Mapping[str, str], *, remember: str | bool = False) -> str:
        """As `answer`, but carries on with the first option while there is none."""
        return self.answer(key, text, options, remember=remember) or next(iter(options))

    def offer(self, key: str, text: str, options: Mapping[str, str], *, remember: str | bool = False) -> str:
        """A choice that needs no answer: the first option holds unless another is given or remembered."""
        topic = key if remember is True else remember
        if key in self.answers or (topic and self.recall(topic) in options):
            return self.ask(key, text, options, remember=remember)
        return self.asked.setdefault(key, Question(key, text, options, next(iter(options)))).answer or ""

    def finish(self) -> None:
        if questions := self.questions:
            raise Unclear(questions, self.problems)
        if self.problems:
            raise CaseError(*self.problems)
