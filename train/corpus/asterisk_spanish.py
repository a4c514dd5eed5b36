"""Mends Asterisk's Spanish transcripts, most of which were typed without accents or ñ."""

from train.corpus.asterisk_spelling import Spelling
from tts_torch.text.iberian.spelling import unaccented

# Words that these prompts use in this form only.
_ACCENTED = """
    atrás ayudarán búsqueda buzón código comenzará comprendí contraseña contraseñas cortés décimo después dieciséis
    dígitos dólar dólares duodécimo escucharás están estándar estén físico guiaré ingresará intentaré inválida inválido
    japón líder línea logré mañana maría más menú miércoles millón mínimos módem navegará numérico número óscar papá
    propósito próximo rápidamente sábado séptimo será también teléfono telefónico tecleó técnica tendrá trigésimo último
    undécimo única unirá unirán útil vacías válido veintidós veintiséis veintitrés víctor vigésimo zulú
"""
_TYPING_ERRORS = {
    "atravez": "a través",
    "cient": "cien",
    "contrasenia": "contraseña",
    "defeto": "defecto",
    "demonstracion": "demostración",
    "entidade": "entidades",
    "ingese": "ingrese",
    "introdusca": "introduzca",
    "mesaje": "mensaje",
    "nimbre": "nombre",
    "numbre": "nombre",
    "paracambiar": "para cambiar",
}
_WORDS = {unaccented(word): word for word in _ACCENTED.split()} | _TYPING_ERRORS
_IN_CONTEXT = (
    (r"([csx])ion\b", r"\1ión"),
    (r"\b([Ee])sta(?= (?:a|en|usted|usando|libre|disponible|fuera|\w+mente|\w+ad[oa])\b)", r"\1stá"),
    (r"\bno se quien\b", "no sé quién"),
    (r"\b(En|a) que(?= carpeta)", r"\1 qué"),
    (r"\bmudo mudo\b", "modo mudo"),
    (r"\ban adelante\b", "en adelante"),
    (r"( para aceptar la llamada)\1", r"\1"),
    (r"^ *([ap])\.m\. *$", r"\1 eme"),
)
# Rows filed under the wrong id, by id and text.
_MISFILED = {("digits/0", "diez"): "digits/10"}

restore_spelling = Spelling(_WORDS, _IN_CONTEXT).restore


def correct_prompts(prompts: list[tuple[str, str]]) -> list[tuple[str, str]]:
    return [(_MISFILED.get((name, text.strip()), name), restore_spelling(text)) for name, text in prompts]
