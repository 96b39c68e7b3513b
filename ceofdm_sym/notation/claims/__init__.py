"""From a display to its statements, their provisos, and the links that they claim."""
