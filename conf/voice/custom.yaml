# Your own recordings: give voice.name and voice.corpus. See docs/your-voice.md.
name: custom
