"""The part of pyproject.toml that is code: the version, and the native program that goes into the wheel."""

import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent
DEBUGGING_FILES = ("*.dbg", "*.dsym", "*.pdb", "*.xml")


class BuildWithProgram(build_py):
    def run(self) -> None:
        super().run()
        dotnet = shutil.which("dotnet") or sys.exit("Building sidechainlr needs the .NET 10 SDK, and 'dotnet' is not on the PATH.")
        target = Path(self.build_lib, "sidechainlr", "bin")
        shutil.rmtree(target, ignore_errors=True)
        with tempfile.TemporaryDirectory() as published:
            # A build server would outlive pip, and hold its pipes open. The analyzers are for those who change the code.
            quick = ["--disable-build-servers", "-p:RunAnalyzers=false"]
            subprocess.run([dotnet, "publish", str(ROOT / "src" / "Pipeline"), "-c", "Release", "-o", published, *quick], check=True)
            shutil.copytree(published, target, ignore=shutil.ignore_patterns(*DEBUGGING_FILES))
        target.chmod(target.parent.stat().st_mode)


setup(
    version=ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version", default=""),
    cmdclass={"build_py": BuildWithProgram},
    options={"bdist_wheel": {"plat_name": sysconfig.get_platform()}},
)
