import subprocess
import sys


def test_help_imports_no_heavy_library():
    line = [sys.executable, "-X", "importtime", "-m", "jma_criteria", "--help"]
    imported = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    assert not [name for name in ("numpy", "pyarrow", "pandas", "regex", "httpx", "pypdfium2") if name in imported]
