"""The practice exchange's derivatives market and its NUTRON server. Clauses cited are the NUTRON API's."""
