"""The checks of `highveld doctor`. Each gives verdicts, and none sends an order or writes to the journal."""
