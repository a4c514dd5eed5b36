# A's speaker in English and Spanish. It speaks English, and Spanish inside <lang xml:lang="es">.
name: bilingual
source: asterisk-en
also:
  es-419: asterisk-es
