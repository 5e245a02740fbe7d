"""The Native Basic gateway and its recovery channel. Clauses cited here are the Native specification's."""
