import sys

from ceofdm_sym.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
