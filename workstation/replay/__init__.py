"""`highveld replay`: a capture and its day's journal, played to the screens. Nothing here can send."""
