"""Mends Asterisk's Italian transcripts, in some of which each accented letter became a question mark."""

from train.corpus.asterisk_spelling import Spelling

_TYPING_ERRORS = {"cassella": "casella", "consolle": "console", "perpiacere": "per piacere"}
# Spelled as they sound, where eSpeak NG would misread them or turn to English.
_BY_SOUND = {
    "answer": "ànser",
    "asterisk": "àsterisk",
    "debug": "dibàg",
    "default": "difòlt",
    "dial": "dàial",
    "file": "fàil",
    "hangup": "engàp",
    "iax": "iacs",
    "ip": "i pi",
    "ivr": "i vu erre",
    "login": "loghìn",
    "password": "pàssuord",
    "slash": "slèsc",
    "source": "sors",
    "voice": "vòis",
}
_IN_CONTEXT = (
    (r"(?<= )\?(?= )", "è"),
    (r"\bsar\?", "sarà"),
    (r"\bpu\?", "può"),
    (r"\bcos\?", "così"),
    (r"\bpi\?", "più"),
    (r"\bE' ", "È "),
    (r"\bun altra\b", "un'altra"),
    (r"\b(re|ri)-(?=[a-z])", r"\1"),
    (r"(?<=attivare)/", " "),
    (r"^ *un suono (di )?beep\b.*", ""),
    (r"\b28Kilobit\b", "ventotto chìlobit"),
    (r"\bwww\.(\w+)\.", r"vu vu vu punto \1 punto "),
    # The speaker's own turns of phrase. He says "tu" where the text has "lei".
    (r"\b([Pp]rem)a\b", r"\1ere"),
    (r"(?<=se desider)a\b", "i"),
    (r"(?<=chiamante )la(?= raggiunga)", "ti"),
    (r"\b(raggiunger)la\b|\b(connetter)si(?= immediatamente)", r"\1\2ti"),
    (r"\bnei menù", "nel menù"),
    (r"(?<=“non )chiamare", "richiamare"),
    (r"\bsta cercando\b", "stai cercando"),
    (r"(?<=quanto )cerca\b", "cerchi"),
    (r"\bUsi\b", "Usa"),
    (r"(?<=Q) ed\b|(?<=Q,) ed\b", " e"),
    (r"\battivare o disattivare l'audio\b", "disattivare o riattivare la propria voce"),
    (r"(?<=riattivare )l'audio", "la propria voce"),
    (r"\bdisattivare o disattivare\b", "disattivare o riattivare"),
    (r"\bPremere(?= 1 per disattivare)", "Prego premere"),
    (r"\bil volume o 8 per ulteriori\b", "il proprio volume, o 8 per maggiori"),
    (r"\bdare il via a\b", "espellere"),
    (r"\bper sentire\b", "per ascoltare"),
    (r"\be poi premere\b", "e quindi premere"),
    (r"\bregistra il tuo (.*) premi\b", r"registrare il proprio \1 premere"),
    (r"\btuo(?= messaggio temporaneo)", "proprio"),
)
SPELLING = Spelling(_TYPING_ERRORS | _BY_SOUND, _IN_CONTEXT)

_FOREIGN = """
    letters/ascii95 letters/at letters/zed spy-dahdi spy-h323 spy-iax spy-iax2 spy-jingle spy-local spy-local_LOCAL
    spy-mgcp spy-mobile spy-nbs
"""
# Model-labelled from what Whisper hears in the recordings.
SAID: dict[str, str | None] = {
    **dict.fromkeys(_FOREIGN.split()),
    "conf-muted": "Voce disattivata.",
    "conf-placeintoconf": "Ora sarà inserito nella conferenza.",
    "confbridge-only-one": "C'è attualmente solo un altro partecipante alla conferenza.",
    "confbridge-only-participant": "Sei attualmente l'unico partecipante della conferenza.",
    "digits/a": "a",
    "digits/hundred": "cento",
    "digits/million": "milione",
    "digits/millions": "milioni",
    "digits/thousands": "mila",
    "is": "è",
    "letters/w": "vu doppia",
    "please-try-call-later": "Per piacere riprova ancora la tua chiamata più tardi.",
    "queue-thankyou": "Grazie per la sua pazienza.",
    "queue-thereare": "Attualmente lei è il chiamante numero…",
    "vm-then-pound": "poi premere cancelletto",
}
