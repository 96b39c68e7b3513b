"""Functions of the bound variables: building, differentiating and compiling them."""
