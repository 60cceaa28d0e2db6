"""The HTML report, whose viewer the web page shares, and the tables and plots of studies."""
