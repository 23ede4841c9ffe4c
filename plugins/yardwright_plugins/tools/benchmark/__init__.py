"""Measuring the searches, and inventing yards to measure them on."""
