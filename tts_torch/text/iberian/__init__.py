"""What Spanish and Catalan share: the token rules, and the tools of pronunciation by rule."""
