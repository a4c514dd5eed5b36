"""Any language of eSpeak NG. That program is under the GPL, so it is only ever run, and nothing of it ships here.

tokenizer (written words) → reading (a clause's sounds, word by word) → program; sounds turns its IPA into phones
"""
