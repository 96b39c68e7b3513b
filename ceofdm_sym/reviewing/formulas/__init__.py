"""From mathematics as authors type it to trees, in which each name is still only a name."""
