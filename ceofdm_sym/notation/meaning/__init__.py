"""From rows of items to formula trees, by what each name has been declared to be."""
