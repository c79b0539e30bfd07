"""Documents of headings and tables, as PDF and as workbooks, and the calculation sheet made of them."""
