"""Drawings in and out: load, recognise, trace, measure, and write layers back."""
