"""A text put together from parts of another, which remembers where each part came from."""

from bisect import bisect_right

Span = tuple[int, int]


class Rewriting:
    def __init__(self) -> None:
        self.parts: list[str] = []
        self.length = 0
        self._starts: list[int] = []
        self._origins: list[tuple[Span, bool]] = []

    def add(self, text: str, origin: Span, is_copy: bool) -> None:
        """A copy's characters each keep their own place. Any other part stands for its origin as a whole."""
        if text:
            self.parts.append(text)
            self._starts.append(self.length)
            self._origins.append((origin, is_copy))
            self.length += len(text)

    def part_at(self, position: int) -> int:
        return bisect_right(self._starts, position) - 1

    def _origin(self, position: int) -> Span:
        part = self.part_at(position)
        origin, is_copy = self._origins[part]
        start = origin[0] + position - self._starts[part]
        return (start, start + 1) if is_copy else origin

    def origin(self, span: Span) -> Span:
        return self._origin(span[0])[0], self._origin(max(span[1] - 1, span[0]))[1]
