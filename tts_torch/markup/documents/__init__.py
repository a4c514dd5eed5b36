"""Markdown, HTML, subtitles and e-books, as the elements of SSML.

markdown → html (its tags) → outline (pauses) → asides (what is not read) → a tree for `ssml.Interpreter`
"""
