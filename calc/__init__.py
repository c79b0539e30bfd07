"""Hydraulics: a network and a standard in, a result out. Knows no drawing."""
