"""Mends Asterisk's French transcripts where their spelling would give the wrong phones."""

from train.corpus.asterisk_spelling import Spelling
from tts_torch.text.iberian.spelling import unaccented

# Words that these prompts use in this form only.
_ACCENTED = """
    autorisé désirez désolé écouter enlevé était été êtes être numéro occupés premières présentement problèmes
    réessayer simultané téléphoner
"""
_TYPING_ERRORS = {
    "abregée": "abrégée",
    "acceuil": "accueil",
    "appellant": "appelant",
    "aurevoir": "au revoir",
    "conctact": "contacte",
    "démontration": "démonstration",
    "desolé": "désolé",
    "felicitation": "félicitations",
    "millardième": "milliardième",
    "pous": "pour",
    "présentemnet": "présentement",
    "rappler": "rappelé",
    "répétér": "répéter",
    "seixième": "seizième",
    "status": "statut",
}
# Spelled as they sound, where eSpeak NG would turn to English or drop a consonant.
_BY_SOUND = {
    "arobas": "arobase",
    "asterisk": "astérisque",
    "digium": "didjiomme",
    "echo": "éco",
    "foxtrot": "foxtrotte",
    "hangup": "angueuppe",
    "iax": "i, a, x",
    "juliet": "juliette",
    "kilobits": "kilobitte",
    "quebec": "québec",
    "romeo": "roméo",
    "whiskey": "ouiski",
    "zulu": "zoulou",
}
_IN_CONTEXT = (
    (r"v[eé]r+ouill", "verrouill"),
    (r"\b(cen|tren|quaran|cinquan|soixan|hui)tième", r"\1ttième"),  # or its t is read as in "initié"
    (r"\bre-(?=enregistrer)", "ré-"),
    (r"\bce tte\b", "cette"),
    (r"\b(et|votre) \1\b", r"\1"),
    (r"\bSi désirez\b", "Si vous désirez"),
    (r"\bêtre joint\b", "être jointe"),
    (r"\b(Pour enregistrer): ", r"\1 "),
    (r"(?<=[a-z]{2}[:.])(?=P)|(?<=\d\.)(?=P)", " "),
    (r" - (temporaire) - ", r" \1 "),
    (r"\((ne m'appelez plus), (jamais)\)", r", \1 \2"),  # spoken, unlike other words in brackets
    (r"(?<=pour revenir )(?=et sur)", "en arrière "),
    # The speaker's own turns of phrase, and the numbers that she does not read digit by digit.
    (r"(?<=Si vous )voulez(?= avoir)", "désirez"),
    (r"(?<=je vais )tenter(?= de la localiser)", "essayer"),
    (r"(?<=Aucune )autre (?=entrée)", ""),
    (r"(?<=autorisé )a(?= joindre)", "à vous"),
    (r"(?<=Cette )fonctionnalité", "fonction"),
    (r"(?<=Après le )timbre", "bip"),
    (r"(?<=pour )placer(?= un appel)", "faire"),
    (r"\b500\b", "cinq cents"),
    (r"\b600\b", "six cents"),
    (r"\b28\.8\b", "vingt-huit point huit"),
)
SPELLING = Spelling({unaccented(word): word for word in _ACCENTED.split()} | _TYPING_ERRORS | _BY_SOUND, _IN_CONTEXT)

# Model-labelled from what Whisper hears in the recordings. Signs go by their codes in ASCII.
_SIGNS = {
    34: "marque de citation",
    36: "euro",
    37: "pour cent",
    38: "esperluette",
    39: "apostrophe",
    40: "parenthèse ouvrante",
    41: "parenthèse fermante",
    42: "étoile",
    44: "virgule",
    58: "deux points",
    59: "point virgule",
    60: "plus petit que",
    62: "plus grand que",
    63: "point d'interrogation",
    91: "crochet ouvrant",
    92: "antislache",
    93: "crochet fermant",
    94: "chapeau",
    95: "soulignage",
    96: "accent grave",
    123: "accolade ouvrante",
    124: "barre",
    125: "accolade fermante",
    126: "tilde",
}
_FOREIGN = """
    phonetic/i_p phonetic/m_p phonetic/n_p phonetic/x_p phonetic/y_p spy-dahdi spy-h323 spy-iax2 spy-mobile spy-skinny
"""
SAID: dict[str, str | None] = {
    **{f"letters/ascii{code}": name for code, name in _SIGNS.items()},
    **dict.fromkeys(_FOREIGN.split()),
    "at-tone-time-exactly": "Au timbre sonore, il sera exactement",
    "digits/at": "à",
    "digits/et": "et",
    "digits/h-80": "quatre-vingtième",
    "dir-first": "premières lettres du prénom de la personne que vous désirez joindre.",
    "dir-multi3": "l'extension",
    "dir-usingkeypad": "Pour la lettre Q, appuyez sur 7, et pour la lettre Z, appuyez sur 9.",
    "dir-welcome": "Bienvenue dans le répertoire d'Astérisque.",
    "if-correct-press": "Si c'est exact, appuyez sur…",
    "letters/asterisk": "astérisque",
    "letters/plus": "plusse",
    "letters/zed": "z",
    "pbx-parkingfailed": "La tentative de placement d'appel a échoué.",
    "please-try-call-later": "Veuillez essayer votre appel plus tard.",
    "pm-invalid-option": "Cette option est invalide, veuillez essayer de nouveau.",
    "second": "deuxième",
    "sorry-youre-having-problems": "Désolée que vous ayez des problèmes.",
    "speed-dial-empty": "La composition abrégée à laquelle vous avez accédé n'existe pas.",
    "to-extension": "au poste",
    "vm-invalid-password": "Ce mot de passe ne correspond pas aux exigences minimales de cette boîte vocale.",
    "vm-marked-urgent": "Ce message est qualifié d'urgent.",
    "vm-mismatch": "Les mots de passe que vous avez entrés ne correspondent pas.",
    "vm-review-urgent": "Pour qualifier ce message d'urgent, faites le 4.",
}
