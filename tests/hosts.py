"""Hosts as network namespaces, each joined by a link of its own to the calling process, which routes between them.

Call `isolate` first. Nothing here touches the machine's own network, and every namespace ends with its last process.
"""
import os
import subprocess
import sys
import time
from pathlib import Path

NOT_ALLOWED = 77


def shell(*words):
    subprocess.run([str(word) for word in words], check=True, capture_output=True)


def isolate():
    """Runs this script again in a network namespace of its own."""
    if os.environ.get("CLUSTEROPT_ISOLATED") != str(os.getpid()):
        if os.geteuid() != 0 or subprocess.run(["unshare", "--net", "--mount", "true"], capture_output=True).returncode:
            print("skipped: this needs root, and leave to make network namespaces")
            sys.exit(NOT_ALLOWED)
        os.environ["CLUSTEROPT_ISOLATED"] = str(os.getpid())
        os.execvp("unshare", ["unshare", "--net", "--mount", sys.executable, *sys.argv])
    shell("ip", "link", "set", "lo", "up")
    Path("/proc/sys/net/ipv4/ip_forward").write_text("1")


class Names:
    """The hosts file that all hosts see, in this mount namespace alone."""

    def __init__(self, folder):
        self.file = folder / "hosts"
        self.file.write_text("127.0.0.1 localhost\n")
        shell("mount", "--bind", self.file, "/etc/hosts")
        # No name server is within reach, and none is to be asked.
        (folder / "nsswitch.conf").write_text("passwd: files\ngroup: files\nhosts: files\n")
        shell("mount", "--bind", folder / "nsswitch.conf", "/etc/nsswitch.conf")

    def publish(self, host):
        with open(self.file, "a") as names:
            names.write(f"{host.address} {host.name}\n")


class Host:
    def __init__(self, name, number):
        self.name, self.address, self.link = name, f"10.77.{number}.2", f"to{number}"
        self.holder = subprocess.Popen(["unshare", "--net", "cat"], stdin=subprocess.PIPE)
        while os.readlink(f"/proc/{self.holder.pid}/ns/net") == os.readlink("/proc/self/ns/net"):
            time.sleep(0.01)
        self.enter = ["nsenter", f"--net=/proc/{self.holder.pid}/ns/net"]
        router = f"10.77.{number}.1"
        shell("ip", "link", "add", self.link, "type", "veth", "peer", "name", "eth0", "netns", self.holder.pid)
        for prefix, link, address in (([], self.link, router), (self.enter, "eth0", self.address)):
            shell(*prefix, "ip", "address", "add", f"{address}/24", "dev", link)
            shell(*prefix, "ip", "link", "set", link, "up")
        shell(*self.enter, "ip", "link", "set", "lo", "up")
        shell(*self.enter, "ip", "route", "add", "default", "via", router)

    def block(self, other, blocked=True):
        """Drops in silence what this host sends to the other."""
        shell("ip", "rule", "add" if blocked else "del", "from", self.address, "to", other.address, "blackhole")

    def throttle(self, rate):
        """Limits the link both ways, or frees it if the rate is None."""
        for prefix, link in (([], self.link), (self.enter, "eth0")):
            limit = ["tbf", "rate", rate, "burst", "16kb", "latency", "400ms"] if rate else []
            shell(*prefix, "tc", "qdisc", "add" if rate else "del", "dev", link, "root", *limit)
