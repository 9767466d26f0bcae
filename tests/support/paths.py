import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA, EXAMPLES = ROOT / "tests" / "data", ROOT / "examples"
COMMAND = [sys.executable, "-m", "concordant_core"]
QASM2, QASM3 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n', 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
