"""As much of TeX as it takes to see a document's formulas. TeX itself is never run.

    lexer -> commands, conditionals -> expansion -> scanner

The LaTeX parsers for Python give a document's tree, but none follows its definitions, and a macro
may well open or close a display.
"""
