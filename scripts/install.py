"""Installs this checkout, with the extras named, into the environment that runs this: `install.py ocr dev`.

uv does it several times as fast as pip, but reads none of pip's settings, so a package mirror is passed on to it here.
If uv cannot be had or fails, pip does the work.
"""

import ast
import compileall
import os
import re
import subprocess
import sys
import sysconfig
from collections.abc import Mapping

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
PINNED = ["--quiet", "--constraint", "constraints.txt"]
_NEVER_IMPORTED = re.compile(r"site-packages.+\W(?:tests|transformers)\W")
"""The libraries' own tests, and onnxruntime's tools, which are most of the code."""
_SECTIONS = ("global", "install", ":env:")
"""Of pip's settings, the weakest first."""
_VARIABLES = {
    "index-url": "UV_DEFAULT_INDEX",
    "extra-index-url": "UV_INDEX",
    "find-links": "UV_FIND_LINKS",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
    "proxy": "ALL_PROXY",
}


def pip_settings(listed: str) -> dict[str, str]:
    """From the output of `pip config list`."""
    found = dict(line.split("=", 1) for line in listed.splitlines() if "=" in line)
    return {
        name.removeprefix(f"{section}."): ast.literal_eval(value)
        for section in _SECTIONS
        for name, value in found.items()
        if name.startswith(f"{section}.")
    }


def uv_environment(settings: Mapping[str, str]) -> dict[str, str]:
    """In variables rather than flags, since an address may hold a password."""
    variables = {variable: settings[name] for name, variable in _VARIABLES.items() if name in settings}
    for variable, separator in ("UV_INDEX", " "), ("UV_INSECURE_HOST", " "), ("UV_FIND_LINKS", ","):
        if variable in variables:
            variables[variable] = separator.join(variables[variable].split())
    # As pip does, look in every index. The versions are pinned.
    return variables | {"UV_INDEX_STRATEGY": "unsafe-best-match"}


def install_with_uv(project: list[str]) -> bool:
    listed = subprocess.run([*PIP, "config", "list"], capture_output=True, text=True, check=False).stdout
    settings = pip_settings(listed)
    if settings.get("no-index", "0").lower() not in ("0", "false", "no", "off"):
        return False
    if subprocess.run([*PIP, "install", *PINNED, "uv"], capture_output=True, check=False).returncode:
        return False
    command = [sys.executable, "-m", "uv", "pip", "install", "--python", sys.executable, *PINNED, *project]
    environment = os.environ | uv_environment(settings)
    return not subprocess.run(command, env=environment, capture_output=True, check=False).returncode


if __name__ == "__main__":
    editable = ["--editable", f".[{','.join(sys.argv[1:])}]"]
    if not install_with_uv(editable):
        print("Installing with pip, which takes a minute or two.", flush=True)
        if status := subprocess.run([*PIP, "install", *PINNED, *editable], check=False).returncode:
            sys.exit(status)
    if sys.dont_write_bytecode:  # uv compiles nothing, so Python would do it again at each start
        for folder in "pipeline", sysconfig.get_path("purelib"):
            compileall.compile_dir(folder, rx=_NEVER_IMPORTED, quiet=2, workers=0)
