"""What a text says about a seizure.

A text is a seizure only if every word of it is understood. No list could hold every way to deny
or to doubt a seizure, so the list here holds the words that do neither. A word that is missing
from it costs the user a warning, and never a wrong label.
"""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from eegcore.recordings.formats._cells import tidy

ONSET, END = "onset", "end"  # the two kinds of marker
NO, YES = {"0", "no", "n", "false"}, {"1", "yes", "y", "true"}

_TUH_TYPES = "(?:fn|gn|sp|cp|ab|tn|cn|tc|at|my)sz"
_SEIZURE = f"(?:seizures?|seiz|sz|ictal|{_TUH_TYPES})"
_MARKERS = {
    ONSET: "begin|begins|beginning|began|start|starts|started|onset",
    END: "end|ends|ended|ending|stop|stops|stopped|offset|termination",
}
_ANY_MARKER = "|".join(_MARKERS.values())

# The kinds are those of the ILAE's classification, which HED-SCORE and SzCORE follow.
_KINDS = """
    epileptic focal multifocal partial simple complex generalized generalised secondary secondarily
    primary aware awareness impaired unaware consciousness affected motor nonmotor tonic clonic
    atonic myoclonic myoclonia eyelid hyperkinetic hypermotor hypomotor automotor versive dystonic
    gelastic automatism automatisms spasm spasms autonomic behavior behaviour behavioral
    behavioural arrest cognitive emotional sensory somatosensory visual auditory absence typical
    atypical unclassified convulsive nonconvulsive febrile neonatal nocturnal spontaneous habitual
    brief short long prolonged definite confirmed clinical subclinical electroclinical electrical
    electrographic electroencephalographic eeg gtc gtcs fbtc fbtcs fas fias
    cps sps generalization generalisation racine stage grade
"""
_SZCORE_CODES = "foc gen uo ia ua m nm um tonicclonic myotc myoatonic eyelidmyio"
_PLACES = """
    left right l r lt rt bilateral unilateral midline hemisphere hemispheric side sided lobe region
    frontal temporal parietal occipital central insular hippocampal hippocampus mesial medial
    lateral anterior posterior fronto temporo parieto centro frontotemporal frontocentral
    centrotemporal centroparietal temporoparietal bifrontal bitemporal diffuse channel channels
"""
_NEUTRAL = """
    a b c the with and to in at on from type number first second third activity event episode
    period phase state segment pattern rhythm discharge discharges
"""
_KNOWN_WORDS = frozenset(f"{_KINDS} {_SZCORE_CODES} {_PLACES} {_NEUTRAL}".split())
_NUMBER_OR_ELECTRODE = r"\d+|[a-z]{1,3}'?\d{1,3}|(?:fp|af|fc|cp|po|[fcpo])z"
_UNDERSTOOD = re.compile(f"{_SEIZURE}|{_ANY_MARKER}|{_NUMBER_OR_ELECTRODE}")
# Kinds of seizure whose words, one by one, would be a marker or a denial.
_KIND_PHRASES = re.compile(
    r"\b(?:(?:focal|generali[sz]ed|unknown) onset|non (?:motor|convulsive|specific)"
    r"|awareness unknown|unknown awareness|negative myoclonic|f2 b"
    r"|with(?:out)? (?:impaired|preserved|retained) (?:awareness|consciousness)"
    r"|(?:from|in|during) (?:sleep|wakefulness))\b"
)

# A mention is looser than a seizure word. It takes in slips, and a few other languages' words.
_MENTION = re.compile(
    rf"(?<![a-z])(?:{_SEIZURE}|szs|gtcs?|status epilepticus|epileptic spasms?|cris[ei]s?)(?![a-z])"
    "|seiz|siez|convuls|anfall|aanval|napad"
)
_PHASE = re.compile(r"\b(?:pre|post|inter|peri) ?ictal")
_DENIAL = re.compile(
    rf"\b(?:no|non|not|without|pre|post|inter|peri|before|after) ?{_SEIZURE}(?![a-z])"
    rf"|\b{_SEIZURE} ?free\b"
)
_NAME_OF_A_STATE = re.compile(r"non|(?:pre|post|inter|peri) ?ictal|.*free")
# "EEG onset" is a seizure's, but "EEG start" and "EEG end" may be the recording's.
_MARKER_ALONE = re.compile(
    rf"(?:(?:eeg )?(?:onset|offset)|(?:clinical|electrographic) (?:{_ANY_MARKER}))(?: \d+)?"
)


class Wording(NamedTuple):
    seizure: bool = False  # it names a seizure, and all of it is understood
    in_doubt: bool = False  # it mentions a seizure, and some of it is not understood
    marker: str = ""  # ONSET or END, if it has such a word
    number: str = ""  # as in "Sz2 start"

    @property
    def mentions_seizure(self) -> bool:
        return self.seizure or self.in_doubt


def _spaced(text: str) -> str:
    """Lower case, with one space between words, whether they had punctuation or ran together."""
    text = unicodedata.normalize("NFKC", tidy(text)).lower()
    text = re.sub(r"^(comment|stimulus|annotation)[/: ]|\b(sc:|def/)", "", text)  # MNE's and HED's
    text = re.sub(r"\(-\)| -(?=\d)", " negative ", text)
    text = re.sub(r": ?0$|^!(?=[^!]*$)", " negative ", text)  # as a form or a program says no
    text = re.sub(r"^(\*+)([^*]+)\1$", r"\2", text)  # emphasis; a lone * may point to a footnote
    text = re.sub(r'[-_,.:;/()\[\]#"!&–—]', " ", text)
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)
    text = re.sub(r"seizure(s(?![a-z]))?|[^\w\s']", r" \g<0> ", text)  # "?" is a word too
    text = re.sub(rf"\b(sz|seiz|ictal)(?={_ANY_MARKER}|on\b|off\b)", r"\1 ", text)
    text = re.sub(r"(?<=\d)(?=[a-z])", " ", text)
    text = re.sub(rf"\b({_SEIZURE}|{_ANY_MARKER}|type)(?=\d)", r"\1 ", text)
    text = " ".join(text.split())
    return re.sub(rf"\b({_SEIZURE}) (?:no|nr) ?(?=\d)", r"\1 ", text)


def _words(spaced: str) -> list[str]:
    spaced = _KIND_PHRASES.sub("type", spaced)
    spaced = re.sub(r"\b0 seizures|seizures 0\b", "no seizures", spaced)
    # "of" is understood in "end of seizure", but not in "absence of seizures".
    spaced = re.sub(rf"\b({_SEIZURE}|{_ANY_MARKER}|type|\d+) of\b", r"\1", spaced)
    # A length is understood in "seizure 30 s", but not in "30 s to seizure".
    spaced = re.sub(rf"\b({_SEIZURE}) \d+ (?:s|secs?|seconds)$", r"\1", spaced)
    spaced = re.sub(r"\bin (?=\d)", "within ", spaced)  # "seizure in 30" tells of one to come
    spaced = re.sub(r"\bon$", ONSET, spaced)
    return re.sub(r"\boff$|(?<=seizure )over$|(?<=sz )over$", END, spaced).split()


@lru_cache(maxsize=4096)
def wording_of(text: str) -> Wording:
    spaced = _spaced(text)
    words = _words(spaced)
    markers = [kind for kind, listed in _MARKERS.items() if set(listed.split("|")) & set(words)]
    marker = markers[0] if len(markers) == 1 else ""
    numbers = [word.lstrip("0") or "0" for word in words if word.isdecimal()]
    number = numbers[0] if len(numbers) == 1 else ""
    if _MARKER_ALONE.fullmatch(spaced):
        return Wording(marker=marker, number=number)
    if not _MENTION.search(_PHASE.sub("", spaced)) or is_plain_denial(text):
        return Wording()
    has_seizure_word = any(re.fullmatch(_SEIZURE, word) for word in words)
    all_known = all(word in _KNOWN_WORDS or _UNDERSTOOD.fullmatch(word) for word in words)
    understood = has_seizure_word and all_known and len(markers) < 2
    return Wording(seizure=understood, in_doubt=not understood, marker=marker, number=number)


def is_plain_denial(text: str) -> bool:
    """Whether a text is ``non-seizure``, ``pre-ictal`` or the like, with at most a number."""
    return bool(re.fullmatch(rf"(?:{_DENIAL.pattern}) ?\d*", _spaced(text)))


def is_passing_denial(text: str) -> bool:
    """Whether a text is ``no sz`` or ``post seizure``, and no state's name as ``pre-ictal`` is."""
    return is_plain_denial(text) and not _NAME_OF_A_STATE.match(_spaced(text))


def denies_each_mention(text: str) -> bool:
    """Whether a text is one such as ``seizure-free, eyes open``, which can name a class."""
    return "?" not in text and not _MENTION.search(_DENIAL.sub("", _spaced(text)))


def casts_doubt(heading: str, cell: str) -> bool:
    """Whether a cell beside a seizure's label denies it, as a note or an ``is_seizure`` can."""
    is_a_no = cell.lower() in NO and bool(re.search(rf"(^|_){_SEIZURE}\??$", heading))
    return is_a_no or wording_of(cell).in_doubt or is_plain_denial(cell)


def is_marker_word(text: str) -> bool:
    """Whether a text is ``start``, ``stop`` or the like, and no more."""
    return bool(re.fullmatch(_ANY_MARKER, " ".join(_words(_spaced(text)))))


def eeg_ends(texts: Collection[str]) -> dict[str, str]:
    """``EEG end`` as a seizure's end, if one recording has ``EEG onset`` and no ``EEG start``."""
    matches = {text: re.fullmatch(rf"eeg ({_ANY_MARKER})( \d+)?", _spaced(text)) for text in texts}
    words = {text: match[1] for text, match in matches.items() if match}
    ends = {text: word for text, word in words.items() if re.fullmatch(_MARKERS[END], word)}
    if set(words.values()) - set(ends.values()) != {ONSET}:
        return {}
    return {text: text.replace(word, "offset") for text, word in ends.items()}


def plain_form(label: str) -> str:
    """One spelling for labels that surely mean the same, such as ``Sz 2`` and ``seizure.``."""
    label = without_number(label.strip(".,;:"))
    return "seizure" if re.fullmatch("seizures?|seiz|sz|ictal", label) else label


def without_number(label: str) -> str:
    """``seizure`` for ``seizure 2``. A label that says more than that stays as it is."""
    numbered = re.fullmatch(rf"({_SEIZURE}) \d+", _spaced(label))
    return numbered[1] if numbered else label
