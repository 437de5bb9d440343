"""Programs that a trial starts, waits for and ends."""
import os
import re
import ssl
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PATIENCE_SECONDS = 600


def expect(holds, problem):
    if not holds:
        sys.exit(f"FAIL: {problem}")


def wait(holds, what, seconds=PATIENCE_SECONDS):
    deadline = time.monotonic() + seconds
    while not holds():
        expect(time.monotonic() < deadline, f"waited {seconds} s for {what}")
        time.sleep(0.3)


def fetch(url, authority=None):
    """The body, or None unless the answer is a success."""
    tls = urllib.request.HTTPSHandler(context=ssl.create_default_context(cafile=authority))
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({}), tls).open(url, timeout=PATIENCE_SECONDS) as response:
            return response.read().decode()
    except OSError:
        return None


class Started:
    """A process that is killed at the end of its block."""

    def __init__(self, words, environment, folder):
        self.log = tempfile.NamedTemporaryFile("ab")
        self.process = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=self.log, stderr=self.log, env=environment, cwd=folder)

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        self.process.kill()
        self.process.wait()
        if failure:
            print(f"{self.process.args[:3]} said:\n{self.said()[-2000:]}", file=sys.stderr)

    def said(self):
        return Path(self.log.name).read_text(errors="replace")

    def says(self, pattern):
        wait(lambda: re.search(pattern, self.said()) or self.process.poll() is not None, f"'{pattern}'")
        expect(re.search(pattern, self.said()), f"the process ended without saying '{pattern}'")


class Tool:
    def __init__(self, command, **environment):
        self.command, self.environment = command, environment

    def start(self, *words, folder=None):
        return Started([str(word) for word in (*self.command, *words)], os.environ | self.environment, folder)

    def run(self, *words, code=0):
        """What it printed: its errors if it is meant to fail, and else its output."""
        ended = subprocess.run([*self.command, *words], capture_output=True, env=os.environ | self.environment, timeout=PATIENCE_SECONDS)
        expect(code in (None, ended.returncode), f"{words} exited with {ended.returncode}: {ended.stderr.decode(errors='replace')}")
        return (ended.stderr if code else ended.stdout).decode(errors="replace")
