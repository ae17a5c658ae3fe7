"""Who uploaded a file. Learning platforms put that student's name or username first in its path.

Canvas has `liwei_12_34_work.ipynb`, Moodle `Wei Li_56_assignsubmission_file/work.ipynb`, and
Blackboard `Homework_wli_attempt_…_work.ipynb`.
"""

import re
import unicodedata
from collections import defaultdict

from ._roster import Roster, stem_of

_MOST_WORDS = 8  # in a name
_SHORTEST_NUMBER = 5  # A shorter identifier could be a year, or the number of a version.


def _words(text: str) -> list[str]:
    """Platforms drop accents and capitals."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


class Uploaders:
    def __init__(self, students: Roster) -> None:
        self._known: dict[str, set[str]] = defaultdict(set)  # who is meant by each spelling
        for name in students.columns:
            for text in students.aliases(name):
                words = _words(text)
                for i in range(len(words)):  # The surname may come first or last.
                    spelling = "".join(words[i:] + words[:i])
                    if not spelling.isdigit() or len(spelling) >= _SHORTEST_NUMBER:
                        self._known[spelling].add(name)

    def of(self, path: str, owner: str, lecture: int) -> set[str]:
        """Return whom the path names first: nobody, one student, or several namesakes."""
        # The name under which a notebook was handed out says only whose it is.
        handed_out = re.escape(f"{stem_of(owner)}-{lecture}")
        words = _words(re.sub(rf"(?i){handed_out}(?!\d)[^/_]*$", "", path))
        for start in range(len(words)):
            for stop in range(start + _MOST_WORDS, start, -1):
                if found := self._known.get("".join(words[start:stop])):
                    return found
        return set()
