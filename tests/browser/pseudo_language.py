"""`taktboard` in a made-up language: every marked text is a third longer, and has no letter from a to z."""

import re
from gettext import NullTranslations

from dashboard import languages
from dashboard.cli import main
from solver.language import Language

_LETTERS = str.maketrans(
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", "áƀçđéƒğĥíĵķĺɱñóþɋŕšťúṽŵẋýžÁƁÇĐÉƑĞĤÍĴĶĹṀÑÓÞǪŔŠŤÚṼŴẊÝŽ"
)


def disguised(text):
    parts = re.split(r"(\{\w+\}|%-?[a-zA-Z])", text)
    parts[::2] = [re.sub("[aeiou]", r"\g<0>\g<0>", part).translate(_LETTERS) for part in parts[::2]]
    return "".join(parts)


class Disguise(NullTranslations):
    def gettext(self, message):
        return disguised(message)

    def pgettext(self, context, message):
        return disguised(message)

    def ngettext(self, one, other, amount):
        return disguised(one if amount == 1 else other)


if __name__ == "__main__":
    names = [tuple(map(disguised, each)) for each in (Language.weekdays, Language.months)]
    languages.language = lambda code: Language(code, Disguise(), ",", "’", *names)
    main()
