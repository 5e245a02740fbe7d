"""Screens and dialogs: they read the desk and call the desk."""
