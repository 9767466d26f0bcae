"""`python -m concordant_core` is the `concordant` command."""

from concordant_core._cli.main import main

raise SystemExit(main())
