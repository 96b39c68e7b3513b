"""Files of values: reference tables out, and what people save in."""
