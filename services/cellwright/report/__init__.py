"""Drawings, and the HTML report whose viewer the web page shares."""
