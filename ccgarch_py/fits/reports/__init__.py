"""The summaries, tests of spillovers and plots that every fit gives."""
