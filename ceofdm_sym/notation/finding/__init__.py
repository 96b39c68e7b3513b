"""Where the displays of a document are. One module for each format, each giving `Block`s."""
