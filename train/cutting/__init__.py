"""Finds the stretches of long recordings that match a running text, and cuts them into sentences."""
